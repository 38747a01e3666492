<!-- A bypass of a small station, with the leak through its busbars (Shkarin, 3.3). -->
<path version="1" name="Bypass">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="mid west" tower="110 kV flat" length="22 km" earth="100 ohm*m"/>
  <line from="mid east" to="east" tower="110 kV flat" length="15 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <station name="mid" capacitance="5 nF">
    <bay at="mid west"/>
    <bay at="mid east"/>
  </station>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <bypass name="bridge" from="mid west" to="mid east" wires="B" trap="VZ 630-0.5/100-200"
          filter="FPU 6400/65-800" coax="RK-75" coax-length="40 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <state name="reversed">
    <set name="bridge.polarity" value="reversed"/>
  </state>
  <state name="east line off">
    <switch at="mid east" state="open"/>
  </state>
</path>
