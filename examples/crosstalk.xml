<!-- A channel on each circuit. Near-end crosstalk is port 1 to 3, far-end is port 1 to 4. -->
<path version="1" name="Crosstalk on a double circuit">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="220 kV double circuit" length="40 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx 1" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx 1" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="tx 2" at="west" wires="B2" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx 2" at="east" wires="B2" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
</path>
