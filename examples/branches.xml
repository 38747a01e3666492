<!-- One branch is trapped at its start; the other is equipped at its end, as a third terminal. -->
<path version="1" name="Branches">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="tee 1" tower="110 kV flat" length="12 km" earth="100 ohm*m"/>
  <line from="tee 1" to="tee 2" tower="110 kV flat" length="12 km" earth="100 ohm*m"/>
  <line from="tee 2" to="east" tower="110 kV flat" length="12 km" earth="100 ohm*m"/>
  <branch from="tee 1" to="quarry" tower="110 kV flat" length="7.5 km" earth="100 ohm*m"
        name="spur" trap="VZ 630-0.5/100-200" trapped="B"/>
  <branch from="tee 2" to="town" tower="110 kV flat" length="7.5 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <station at="quarry" capacitance="5 nF"/>
  <station at="town" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="third" at="town" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <state name="all phases trapped">
    <set name="spur.trapped" value="A B C"/>
  </state>
</path>
