<!-- The two insulated subconductors of a split ground wire. -->
<path version="1" name="Intra-wire">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <filter id="bundle filter" kind="band-pass" capacitance="14 nF" band="80-400 kHz" line-impedance="200 ohm"/>
  <line from="west" to="east" tower="1150 kV flat intra-wire" length="60 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="G1/1 G1/2" trap="VZ 630-0.5/100-200" filter="bundle filter"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="G1/1 G1/2" trap="VZ 630-0.5/100-200" filter="bundle filter"
            coax="RK-75" coax-length="100 m"/>
</path>
