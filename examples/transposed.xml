<!-- The standard cycle, in three steps of 50 km (Shkarin, figure 2.13). -->
<path version="1" name="Transposed line">
  <sweep start="100 kHz" stop="200 kHz" points="801"/>
  <filter id="330 kV filter" kind="band-pass" capacitance="7000 pF" band="70-600 kHz" line-impedance="330 ohm"/>
  <line from="west" to="east" tower="330 kV flat" length="150 km" earth="100 ohm*m"
        transposition="standard"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="A" trap="VZ 630-0.5/100-200" filter="330 kV filter"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="A" trap="VZ 630-0.5/100-200" filter="330 kV filter"
            coax="RK-75" coax-length="100 m"/>
</path>
