<?xml version="1.0" encoding="UTF-8"?>
<!-- One 400 kV line, coupled between two phases through a transformer. -->
<path version="1" name="Phase to phase">
  <sweep start="100 kHz" stop="200 kHz" points="501"/>

  <trap id="trap" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="filter" kind="band-pass" capacitance="6400 pF" band="65-800 kHz" line-impedance="320 ohm"/>

  <line from="west" to="east" tower="400 kV flat" length="100 km" earth="100 ohm*m" earth-permittivity="10"/>

  <station at="west" capacitance="10 nF"/>
  <station at="east" capacitance="10 nF"/>

  <coupling name="tx" at="west" wires="A B" transformer="yes" trap="trap" filter="filter"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="A B" transformer="yes" trap="trap" filter="filter"
            coax="RK-75" coax-length="100 m"/>

  <channel name="data" sender="tx" receivers="rx" power="40 W" band="148-152 kHz" noise-basis="computed"/>
</path>
