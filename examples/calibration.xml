<!-- A 220 kV path as it is known from drawings: its length, earth, sag and stations are guesses.
     The two calibration-*synthetic.csv are simulated readings of the path as it "really" is. -->
<path version="1" name="Calibration">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>

  <trap id="LT" kind="wide-band" inductance="0.547 mH" band="100-200 kHz"/>
  <filter id="LMU" kind="band-pass" capacitance="6400 pF" band="80-300 kHz" line-impedance="450 ohm"/>

  <line from="west" to="east" tower="220 kV flat" length="45 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>

  <coupling name="tx" at="west" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="120 m"/>
  <coupling name="rx" at="east" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="120 m"/>

  <state name="east open">
    <switch at="east" state="open"/>
  </state>
</path>
