<!-- Three lines in a ring: the signal arrives both ways round. -->
<path version="1" name="Ring">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="110 kV flat" length="30 km" earth="100 ohm*m"/>
  <line from="west" to="north" tower="110 kV flat" length="20 km" earth="100 ohm*m"/>
  <line from="north" to="east" tower="110 kV flat" length="20 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <station at="north" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
</path>
