<!-- Shkarin (2001), example 5.1: 80 km at 220 kV, middle phase to earth.
     The line is switched off and earthed at both ends, as the hand method assumes. -->
<path version="1" name="Example 5.1">
  <sweep start="100 kHz" stop="200 kHz" points="1001"/>

  <trap id="VZ" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="FPM" kind="band-pass" capacitance="3200 pF" band="76-1000 kHz" line-impedance="480 ohm"/>

  <line from="west" to="east" tower="220 kV flat" conductor="AC 330/43" length="80 km" earth="100 ohm*m"/>
  <station at="west" state="earthed"/>
  <station at="east" state="earthed"/>

  <coupling name="tx" at="west" wires="B" trap="VZ" filter="FPM" coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ" filter="FPM" coax="RK-75" coax-length="100 m"/>

  <state name="open">
    <switch at="west" state="open"/>
    <switch at="east" state="open"/>
  </state>
</path>
