<catalog version="1">
  <trap id="VZ 630-0.5/100-200 fitted" band="100-200 kHz" resistance="650 ohm" source="fitted to trap-bridge-synthetic.csv">
    <inductor name="L1" from="line" to="bus" value="549.3638 uH" q="80.34571" at="141.4214 kHz" note="main coil"/>
    <capacitor name="C1" from="line" to="bus" value="2.31233 nF" note="tuning capacitor"/>
    <inductor name="L2" from="line" to="arm" value="1.096998 mH" q="80.21921" at="141.4214 kHz" note="coil of the series arm"/>
    <capacitor name="C2" from="arm" to="load" value="1.040711 nF" note="series capacitor"/>
    <resistor name="R1" from="load" to="bus" value="692.382 ohm" note="load resistor"/>
  </trap>
</catalog>
