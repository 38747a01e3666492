<!-- 120 km of 400 kV double circuit, coupled between the middle phases of its two circuits, so that
     the channel outlives the earthing of either. The figures are typical. -->
<path version="1" name="400 kV double circuit">
  <sweep start="180 kHz" stop="220 kHz" points="201"/>

  <trap id="LT" kind="wide-band" inductance="0.5 mH" band="150-270 kHz" resistance="570 ohm"/>
  <filter id="LMU" kind="band-pass" capacitance="4400 pF" band="120-320 kHz" line-impedance="280 ohm"/>
  <balancing-transformer id="BT" impedance="75 ohm"/>

  <line name="line" from="north" to="south" tower="400 kV double circuit" length="120 km" earth="100 ohm*m"/>
  <station at="north" capacitance="10 nF"/>
  <station at="south" capacitance="10 nF"/>

  <coupling name="tx" at="north" wires="B B2" balancing-transformer="BT" trap="LT" filter="LMU"
            coax="RG-11" coax-length="200 m"/>
  <coupling name="rx" at="south" wires="B B2" balancing-transformer="BT" trap="LT" filter="LMU"
            coax="RG-11" coax-length="200 m"/>

  <channel level="40 dBm" band="198-202 kHz" noise-basis="computed"/>
  <state name="circuit 2 earthed">
    <fault line="line" kind="earth" wire="A2" at="1 km"/>
    <fault line="line" kind="earth" wire="B2" at="1 km"/>
    <fault line="line" kind="earth" wire="C2" at="1 km"/>
  </state>
</path>
