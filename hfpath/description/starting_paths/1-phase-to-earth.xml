<?xml version="1.0" encoding="UTF-8"?>
<!-- One 220 kV line, coupled from its centre phase to earth through wide-band equipment. -->
<path version="1" name="One line">
  <sweep start="100 kHz" stop="200 kHz" points="501"/>

  <trap id="trap" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="filter" kind="band-pass" capacitance="6400 pF" band="65-800 kHz" line-impedance="450 ohm"/>

  <line from="west" to="east" tower="220 kV flat" length="60 km" earth="100 ohm*m" earth-permittivity="10"/>

  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>

  <coupling name="tx" at="west" wires="B" trap="trap" filter="filter" coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="trap" filter="filter" coax="RK-75" coax-length="100 m"/>

  <channel name="speech" sender="tx" receivers="rx" power="10 W" band="148-152 kHz" noise-basis="design"/>
</path>
