<!-- Ice on part of a cold line over two-layer earth. The states bring rime and summer. -->
<path version="1" name="Weather and earth">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="220 kV flat" length="60 km" earth="100 ohm*m"
        name="main" earth-depth="10 m" earth-below="1000 ohm*m" temperature="-5 degC">
    <ice thickness="15 mm" start="15 km" length="30 km"/>
  </line>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <state name="rime">
    <set name="main.ice.kind" value="rime"/>
  </state>
  <state name="summer">
    <set name="main.ice.thickness" value="0 mm"/>
    <set name="main.temperature" value="35 degC"/>
  </state>
</path>
