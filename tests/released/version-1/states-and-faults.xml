<!-- One path in its switching states, and with faults on the line. -->
<path version="1" name="States and faults">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="220 kV flat" length="60 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <state name="open">
    <switch at="west" state="open"/>
    <switch at="east" state="open"/>
  </state>
  <state name="earthed">
    <switch at="west" state="earthed"/>
    <switch at="east" state="earthed"/>
  </state>
  <state name="broken">
    <fault at="30 km" kind="break" wire="B"/>
  </state>
  <state name="B to earth">
    <fault at="30 km" kind="earth" wire="B" resistance="10 ohm"/>
  </state>
  <state name="A to B">
    <fault at="30 km" kind="short" wire="A" to="B"/>
  </state>
</path>
