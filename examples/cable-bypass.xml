<!-- A bypass matches an overhead line to a cable that is known only by impedance, velocity and loss. -->
<path version="1" name="Bypassed joint">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <filter id="cable filter" kind="band-pass" capacitance="35 nF" band="95-210 kHz" line-impedance="30 ohm"/>
  <line from="west" to="pole" tower="110 kV flat" length="15 km" earth="100 ohm*m"/>
  <cable from="sealing end" to="east" length="4 km" impedance="30 ohm" velocity="170000 km/s"
         loss="0.6 dB/km" at="100 kHz"/>
  <joint from="pole" to="sealing end"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <bypass from="pole" to="sealing end" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
          to-filter="cable filter" coax="RK-75" coax-length="10 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="cable filter"
            coax="RK-75" coax-length="100 m"/>
</path>
