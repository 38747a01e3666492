<?xml version="1.0" encoding="UTF-8"?>
<!-- A 110 kV line with a trapped branch to a third station. -->
<path version="1" name="Line with a branch">
  <sweep start="100 kHz" stop="200 kHz" points="501"/>

  <trap id="trap" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="filter" kind="band-pass" capacitance="6400 pF" band="65-800 kHz" line-impedance="450 ohm"/>

  <line from="west" to="tee" tower="110 kV flat" length="20 km" earth="100 ohm*m" earth-permittivity="10"/>
  <line from="tee" to="east" tower="110 kV flat" length="15 km" earth="100 ohm*m" earth-permittivity="10"/>
  <branch from="tee" to="south" tower="110 kV flat" length="4 km" earth="100 ohm*m" earth-permittivity="10"
          trap="trap" trapped="B"/>

  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <station at="south" capacitance="2 nF"/>

  <coupling name="tx" at="west" wires="B" trap="trap" filter="filter" coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="trap" filter="filter" coax="RK-75" coax-length="100 m"/>

  <channel name="speech" sender="tx" receivers="rx" power="10 W" band="148-152 kHz" noise-basis="design"/>
</path>
