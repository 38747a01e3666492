<!-- Insulated ground wires, transposed at mid-length: wire to wire, with the other schemes as states. -->
<path version="1" name="Ground wires">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <filter id="wire filter" kind="band-pass" capacitance="6400 pF" band="65-500 kHz" line-impedance="500 ohm"/>
  <line from="west" to="middle" tower="500 kV flat insulated ground wires" length="20 km" earth="100 ohm*m"/>
  <line from="middle" to="east" tower="500 kV flat insulated ground wires" length="20 km" earth="100 ohm*m"
        phases="A B C G2 G1"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="G1 G2" trap="VZ 630-0.5/100-200" filter="wire filter"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="G1 G2" trap="VZ 630-0.5/100-200" filter="wire filter"
            coax="RK-75" coax-length="100 m"/>
  <state name="wire to earth">
    <set name="tx.wires" value="G1"/>
    <set name="rx.wires" value="G1"/>
  </state>
  <state name="two wires to earth">
    <set name="tx.scheme" value="to-earth"/>
    <set name="rx.scheme" value="to-earth"/>
  </state>
</path>
