<!-- Example 5.1 with a Touchstone file in place of the traps' model. The file is synthetic. -->
<path version="1" name="Measured trap">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <touchstone id="VZ" file="trap-synthetic.s1p" role="trap" band="100-200 kHz" resistance="650 ohm"/>

  <line from="west" to="east" tower="220 kV flat" conductor="AC 330/43" length="80 km" earth="100 ohm*m"/>
  <station at="west" state="earthed"/>
  <station at="east" state="earthed"/>
  <coupling name="tx" at="west" wires="B" trap="VZ" filter="FPM 3200/76-1000" coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="VZ" filter="FPM 3200/76-1000" coax="RK-75" coax-length="100 m"/>
</path>
