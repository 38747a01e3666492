<!-- At the west end two separation filters share one coax; at the east end other equipment shunts it. -->
<path version="1" name="Two channels on one coupling">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <separator id="low" kind="series-resonant" frequency="120 kHz" inductance="1 mH"/>
  <separator id="high" kind="series-resonant" frequency="180 kHz" inductance="1 mH"/>
  <line from="west" to="east" tower="220 kV flat" length="60 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <port name="tx low" at="low side" z0="75 ohm"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800">
    <coax type="RK-75" length="100 m"/>
    <shunt impedance="600 ohm"/>
  </coupling>
  <port name="tx high" at="high side" z0="75 ohm"/>
  <coupling name="shared" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m" equipment="none"/>
  <block use="low" from="shared.equipment" to="low side"/>
  <block use="high" from="shared.equipment" to="high side"/>
</path>
