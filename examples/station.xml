<?xml version="1.0" encoding="UTF-8"?>
<!-- The east station is described as it is built. All figures are typical, not measured. -->
<path version="1" name="A station as built">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="220 kV flat" length="60 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east">
    <busbar length="150 m"/>
    <apparatus name="CVT" use="typical CVT" distance="20 m"/>
    <outgoing-line name="north" count="2" distance="80 m"/>
    <apparatus name="T1" use="typical power transformer" distance="150 m"/>
  </station>
  <coupling name="tx" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPM 3200/76-1000"/>
  <coupling name="rx" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPM 3200/76-1000"/>
  <state name="east open"><switch at="east" state="open"/></state>
</path>
