<!-- The two insulated subconductors of phase B, driven against each other. -->
<path version="1" name="Intra-phase">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <filter id="bundle filter" kind="band-pass" capacitance="14 nF" band="80-400 kHz" line-impedance="200 ohm"/>
  <line from="west" to="east" tower="330 kV flat intra-phase" length="60 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B/1 B/2" trap="VZ 630-0.5/100-200" filter="bundle filter"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B/1 B/2" trap="VZ 630-0.5/100-200" filter="bundle filter"
            coax="RK-75" coax-length="100 m"/>
</path>
