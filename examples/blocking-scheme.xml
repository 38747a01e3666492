<path version="1" name="Ridge to Ford 115 kV: blocking and transfer trip">
  <title-block project="Ridge to Ford line protection" author="Protection engineering" revision="A"/>
  <sweep start="110 kHz" stop="180 kHz" points="281"/>

  <tower id="H-frame" conductor="Hawk" sag="16 ft" span="650 ft" voltage="115 kV">
    <wire name="A" x="-12.5 ft" height="48 ft"/>
    <wire name="B" x="0 ft" height="48 ft"/>
    <wire name="C" x="12.5 ft" height="48 ft"/>
  </tower>
  <trap id="LT" kind="double-frequency" inductance="0.265 mH" frequency="120 kHz"
        second-frequency="168 kHz" blocking-impedance="600 ohm"/>
  <filter id="LTU" kind="tuner" capacitance="7500 pF" frequency="120 kHz" second-frequency="168 kHz"
          line-impedance="400 ohm" cable-impedance="50 ohm" drain-coil="10 mH"/>
  <hybrid id="H" kind="resistive"/>

  <line from="Ridge" to="tap" tower="H-frame" length="14 mi" earth="100 ohm*m"/>
  <line from="tap" to="Ford" tower="H-frame" length="23 mi" earth="100 ohm*m"/>
  <branch name="spur" from="tap" to="Quarry" tower="H-frame" length="1.2 mi" earth="100 ohm*m"/>
  <station at="Ridge" capacitance="10 nF"/>
  <station at="Ford" capacitance="6 nF"/>
  <station at="Quarry" capacitance="2 nF"/>

  <coupling name="R" at="Ridge" wires="B" trap="LT" filter="LTU" coax="RG-213" coax-length="400 ft">
    <hybrid use="H"> <send name="R-block"/> <receive name="R-trip"/> </hybrid>
  </coupling>
  <coupling name="F" at="Ford" wires="B" trap="LT" filter="LTU" coax="RG-213" coax-length="250 ft">
    <hybrid use="H"> <send name="F-block"/> <receive name="F-trip"/> </hybrid>
  </coupling>

  <channel name="block R-F" group="blocking" sender="R-block" receivers="F-block" power="10 W"
           band="119.4-120.6 kHz" signal-to-noise="20 dB" sensitivity="5 dBm" noise-basis="design"/>
  <channel name="block F-R" group="blocking" sender="F-block" receivers="R-block" power="10 W"
           band="119.4-120.6 kHz" signal-to-noise="20 dB" sensitivity="5 dBm" noise-basis="design"/>
  <channel name="trip" sender="R-trip" receivers="F-trip" power="1 W"
           band="167.7-168.3 kHz" signal-to-noise="10 dB" sensitivity="-20 dBm" noise-basis="design"/>
  <planning>
    <selectivity offset="1 kHz" rejection="40 dB"/>
    <selectivity offset="4 kHz" rejection="80 dB"/>
  </planning>

  <state name="Ford open"> <switch at="Ford" state="open"/> </state>
</path>
