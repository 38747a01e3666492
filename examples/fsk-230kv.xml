<!-- A two-way FSK channel on 60 miles of 230 kV line, centre phase to ground. The figures are typical.
     West sends at 149 kHz and east at 151 kHz, each through a skewed hybrid. -->
<path version="1" name="230 kV FSK channel">
  <sweep start="145 kHz" stop="155 kHz" points="101"/>

  <trap id="LT" kind="single-frequency" inductance="0.265 mH" frequency="150 kHz" blocking-impedance="400 ohm"/>
  <filter id="LTU" kind="tuner" capacitance="5000 pF" frequency="150 kHz" line-impedance="400 ohm"
          cable-impedance="50 ohm" drain-coil="10 mH" stray-capacitance="200 pF"/>
  <hybrid id="H" kind="skewed" impedance="50 ohm"/>

  <line from="west" to="east" tower="230 kV H-frame" length="60 miles" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>

  <coupling name="W" at="west" wires="B" trap="LT" filter="LTU" coax="RG-213" coax-length="500 ft">
    <hybrid use="H"> <send name="west-tx"/> <receive name="west-rx"/> </hybrid>
  </coupling>
  <coupling name="E" at="east" wires="B" trap="LT" filter="LTU" coax="RG-213" coax-length="300 ft">
    <hybrid use="H"> <send name="east-tx"/> <receive name="east-rx"/> </hybrid>
  </coupling>

  <channel level="10 W" band="148.7-149.3 kHz" noise-basis="computed"/>
  <state name="earthed"> <switch at="west" state="earthed"/> <switch at="east" state="earthed"/> </state>
</path>
