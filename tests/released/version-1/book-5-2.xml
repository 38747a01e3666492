<!-- Shkarin (2001), examples 5.2 and 5.3: 110 kV, upper phase to earth, with a branch and a bypass.
     The branch's length, the earth and the stations' capacitance are our assumptions. -->
<path version="1" name="Example 5.2">
  <sweep start="100 kHz" stop="200 kHz" points="1001"/>

  <trap id="VZ" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="FPU" kind="band-pass" capacitance="6400 pF" band="65-800 kHz" line-impedance="450 ohm"/>

  <line from="A" to="tee" tower="110 kV triangular" conductor="AC 185/43" length="15 km" earth="100 ohm*m"/>
  <line from="tee" to="B1" tower="110 kV triangular" conductor="AC 185/43" length="12 km" earth="100 ohm*m"/>
  <line from="B2" to="C" tower="110 kV triangular" conductor="AC 185/43" length="18 km" earth="100 ohm*m"/>
  <branch name="spur" from="tee" to="D" tower="110 kV triangular" conductor="AC 185/43" length="7.5 km"
          earth="100 ohm*m" trap="VZ" trapped="B"/>

  <station at="A" capacitance="5 nF"/>
  <station name="B" capacitance="5 nF">
    <bay at="B1"/>
    <bay at="B2"/>
  </station>
  <station at="C" capacitance="5 nF"/>
  <station at="D" capacitance="5 nF"/>

  <coupling name="tx" at="A" wires="B" trap="VZ" filter="FPU" coax="RK-75" coax-length="100 m"/>
  <bypass name="bypass" from="B1" to="B2" wires="B" trap="VZ" filter="FPU" coax="RK-75" coax-length="40 m"/>
  <coupling name="rx" at="C" wires="B" trap="VZ" filter="FPU" coax="RK-75" coax-length="200 m"/>

  <!-- Example 5.3: another type of filter at all four places. -->
  <state name="5.3">
    <set name="FPU.capacitance" value="2200 pF"/>
    <set name="FPU.band" value="100-800 kHz"/>
    <set name="FPU.line-impedance" value="730 ohm"/>
  </state>
</path>
