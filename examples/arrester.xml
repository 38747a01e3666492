<!-- A surge comes down a line to a coupling filter. An arrester guards the equipment behind it. -->
<path version="1" name="Arrester">
  <sweep start="100 kHz" stop="200 kHz" points="101"/>
  <spice id="MOV" file="arrester.lib" parameters="u=1k"/>

  <line from="west" to="east" tower="220 kV flat" length="5 km" earth="100 ohm*m"/>
  <station at="east" capacitance="5 nF"/>
  <port name="stroke" at="west.B" z0="400 ohm"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPM 3200/76-1000">
    <coax type="RK-75" length="100 m"/>
    <shunt use="MOV"/>
  </coupling>
</path>
