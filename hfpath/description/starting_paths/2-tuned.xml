<?xml version="1.0" encoding="UTF-8"?>
<!-- One 345 kV line in miles and feet, with single-frequency traps and line tuners. -->
<path version="1" name="Tuned channel">
  <sweep start="110 kHz" stop="130 kHz" points="201"/>

  <trap id="trap" kind="single-frequency" inductance="0.265 mH" frequency="120 kHz" blocking-impedance="400 ohm"/>
  <filter id="tuner" kind="tuner" capacitance="5000 pF" frequency="120 kHz" line-impedance="350 ohm"
          cable-impedance="50 ohm"/>

  <line from="west" to="east" tower="345 kV H-frame" length="50 miles" earth="100 ohm*m" earth-permittivity="10"/>

  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>

  <coupling name="tx" at="west" wires="B" trap="trap" filter="tuner" coax="RG-213" coax-length="300 ft"/>
  <coupling name="rx" at="east" wires="B" trap="trap" filter="tuner" coax="RG-213" coax-length="300 ft"/>

  <channel name="trip" sender="tx" receivers="rx" power="10 W" band="119.7-120.3 kHz"
           signal-to-noise="15 dB" noise-basis="computed"/>
</path>
