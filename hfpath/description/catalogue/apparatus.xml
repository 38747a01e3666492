<?xml version="1.0" encoding="UTF-8"?>
<!-- One phase to earth, at carrier frequencies. Real units differ from the typical ones by a factor
     of two or more, and a transformer has resonances that only a measurement shows. -->
<catalog version="1" name="Apparatus in stations">
  <circuit id="small station" source="The mean equivalent capacitance of a small station in Shkarin (2001), section 3.3">
    <capacitor from="a" to="b" value="5 nF"/>
  </circuit>
  <circuit id="typical power transformer" source="Typical, not measured: the capacitance of a winding and its bushing, with some loss">
    <capacitor from="a" to="m" value="3 nF"/>
    <resistor from="m" to="b" value="20 ohm"/>
  </circuit>
  <circuit id="typical shunt reactor" source="Typical, not measured: the capacitance of a winding and its bushing, with some loss">
    <capacitor from="a" to="m" value="2 nF"/>
    <resistor from="m" to="b" value="20 ohm"/>
  </circuit>
  <circuit id="typical CVT" source="Typical, not measured: a capacitor stack that is earthed at its foot, with its lead; set C1 to the nameplate's">
    <capacitor from="a" to="m" value="5 nF"/>
    <inductor from="m" to="b" value="10 uH" resistance="2 ohm"/>
  </circuit>
  <circuit id="typical voltage transformer" source="Typical, not measured: an inductive one">
    <capacitor from="a" to="b" value="300 pF"/>
  </circuit>
  <circuit id="typical switchgear bay" source="Typical, not measured: a breaker, a current transformer and two disconnectors, in air">
    <capacitor from="a" to="b" value="600 pF"/>
  </circuit>
  <circuit id="typical surge arrester" source="Typical, not measured: one that is not conducting">
    <capacitor from="a" to="b" value="100 pF"/>
  </circuit>
</catalog>
