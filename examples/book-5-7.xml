<!-- Shkarin (2001), example 5.7: corona noise on the line of example 5.1, with the book's rounded
     radius and spacing. Every phase is loaded near its matched impedance, as (5.20) assumes. -->
<path version="1" name="Example 5.7">
  <sweep start="50 kHz" stop="500 kHz" points="901"/>

  <conductor id="AC 330" diameter="25 mm" resistance="0.087 ohm/km"
             core-diameter="8.4 mm" outer-strands="24" strand-diameter="2.8 mm"/>
  <tower id="flat" voltage="220 kV" conductor="AC 330" sag="7 m">
    <wire name="A" x="-5.78 m" height="15 m"/>
    <wire name="B" x="0 m" height="15 m"/>
    <wire name="C" x="5.78 m" height="15 m"/>
  </tower>
  <line from="west" to="east" tower="flat" length="80 km" earth="100 ohm*m"/>

  <port name="tx" at="west.B" z0="450 ohm"/>
  <port name="rx" at="east.B" z0="450 ohm"/>
  <resistor from="west.A" to="ground" value="450 ohm"/>
  <resistor from="west.C" to="ground" value="450 ohm"/>
  <resistor from="east.A" to="ground" value="450 ohm"/>
  <resistor from="east.C" to="ground" value="450 ohm"/>
</path>
