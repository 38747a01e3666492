<!-- An overhead line that dives under a town. The states change the bonding of the sheaths. -->
<path version="1" name="Cable insert">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="dive" tower="110 kV flat" length="15 km" earth="100 ohm*m"/>
  <cable name="insert" from="dive" to="rise" type="110 kV XLPE 630" length="3 km" layout="flat"
         spacing="0.3 m" depth="1.5 m" earth="100 ohm*m" bonding="both-ends"/>
  <line from="rise" to="east" tower="110 kV flat" length="10 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <state name="one-end">
    <set name="insert.bonding" value="one-end"/>
  </state>
  <state name="crossed">
    <set name="insert.bonding" value="crossed"/>
  </state>
</path>
