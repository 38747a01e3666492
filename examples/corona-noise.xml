<!-- A telephone channel on a transposed 330 kV line that crosses mountains and ends near a works. -->
<path version="1" name="Mountain line">
  <sweep start="100 kHz" stop="200 kHz" points="1001"/>

  <trap id="VZ" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="FP" kind="band-pass" capacitance="7000 pF" band="70-400 kHz" line-impedance="330 ohm"/>

  <line name="main" from="west" to="east" tower="330 kV flat" length="150 km" earth="100 ohm*m"
        transposition="standard"/>
  <station at="west" capacitance="10 nF"/>
  <station at="east" capacitance="10 nF"/>
  <coupling name="tx" at="west" wires="A" trap="VZ" filter="FP" coax="RK-75" coax-length="150 m"/>
  <coupling name="rx" at="east" wires="A" trap="VZ" filter="FP" coax="RK-75" coax-length="150 m"/>

  <corona>
    <stretch name="mountains" start="40 km" length="30 km" altitude="1500 m"/>
    <stretch name="works" start="145 km" change="6 dB"/>
  </corona>
  <channel level="37 dBm" band="148-151.1 kHz" signal-to-noise="26 dB" noise-basis="computed"/>
</path>
