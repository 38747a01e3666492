<!-- Two double-circuit lines, 12 wires, share 8 km of corridor. The second line goes its own way. -->
<path version="1" name="Parallel lines">
  <sweep start="100 kHz" stop="200 kHz" points="101"/>
  <tower id="corridor">
    <beside tower="110 kV double circuit" x="0 m"/>
    <beside tower="110 kV double circuit" x="30 m" suffix="n"/>
  </tower>
  <line from="west" to="fork" tower="corridor" length="8 km" earth="100 ohm*m">
    <route wires="An Bn Cn A2n B2n C2n" as="A B C A2 B2 C2" from="north" to="south"/>
  </line>
  <line from="fork" to="east" tower="110 kV double circuit" length="12 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <station at="north" capacitance="5 nF"/>
  <station at="south" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="neighbour" at="south" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
</path>
