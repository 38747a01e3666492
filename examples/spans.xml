<!-- Tower capacitance, sag along each span, and ground wires earthed at each tower, over Wise's
     earth. The span resonance is near 500 kHz, above this sweep. -->
<path version="1" name="Spans">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="220 kV flat earthed ground wires" length="60 km" earth="100 ohm*m"
        earth-permittivity="10">
    <spans length="300 m" tower-capacitance="30 pF"/>
  </line>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"
            coax="RK-75" coax-length="100 m"/>
</path>
