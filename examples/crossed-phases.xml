<!-- The middle phase at one end and an outer phase at the other: deep ripple (Shkarin, 2.4). -->
<path version="1" name="Crossed phases">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="220 kV flat" length="60 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="A" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
</path>
