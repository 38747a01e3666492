<!-- A line from its geometry, with nothing on it but two ports. -->
<path version="1">
  <sweep start="100 kHz" stop="500 kHz" points="3"/>
  <conductor id="rod" diameter="25.2 mm" resistivity="2.83e-8 ohm*m"/>
  <tower id="flat">
    <wire name="A" x="-5.8 m" height="9.75 m" conductor="rod"/>
    <wire name="B" x="0 m" height="9.75 m" conductor="rod"/>
    <wire name="C" x="5.8 m" height="9.75 m" conductor="rod"/>
  </tower>
  <line from="west" to="east" tower="flat" length="80 km" earth="100 ohm*m"/>
  <port name="tx" at="west.B" z0="450 ohm"/>
  <port name="rx" at="east.B" z0="450 ohm"/>
</path>
