<!-- A synthetic network: three lines through four stations. One channel is in service already; the
     others need frequencies. -->
<path version="1" name="Valley network">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <trap id="LT" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="LMU" kind="band-pass" capacitance="6400 pF" band="65-800 kHz" line-impedance="450 ohm"/>

  <line name="AB" from="A-B" to="B-A" tower="220 kV flat" length="70 km" earth="100 ohm*m"/>
  <line name="BC" from="B-C" to="C-B" tower="220 kV flat" length="45 km" earth="100 ohm*m"/>
  <line name="CD" from="C-D" to="D-C" tower="220 kV flat" length="60 km" earth="300 ohm*m"/>
  <station name="Alder" at="A-B" capacitance="5 nF"/>
  <station name="Birch" capacitance="8 nF"><bay at="B-A"/><bay at="B-C"/></station>
  <station name="Cedar" capacitance="8 nF"><bay at="C-B"/><bay at="C-D"/></station>
  <station name="Dale" at="D-C" capacitance="5 nF"/>
  <coupling name="A-B" at="A-B" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="100 m"/>
  <coupling name="B-A" at="B-A" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="150 m"/>
  <coupling name="B-C" at="B-C" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="150 m"/>
  <coupling name="C-B" at="C-B" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="100 m"/>
  <coupling name="C-D" at="C-D" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="100 m"/>
  <coupling name="D-C" at="D-C" wires="B" trap="LT" filter="LMU" coax="RK-75" coax-length="200 m"/>
  <state name="BC open"><switch at="B-C" state="open"/><switch at="C-B" state="open"/></state>

  <channel name="AB go" sender="A-B" receivers="B-A" power="10 W" band="120-124 kHz" noise-basis="computed"/>
  <channel name="AB back" sender="B-A" receivers="A-B" power="10 W" width="4 kHz" noise-basis="computed"/>
  <channel name="BC go" sender="B-C" receivers="C-B" power="10 W" width="4 kHz" noise-basis="computed"/>
  <channel name="BC back" sender="C-B" receivers="B-C" power="10 W" width="4 kHz" noise-basis="computed"/>
  <channel name="CD data" sender="C-D" receivers="D-C" power="20 W" width="8 kHz" signal-to-noise="30 dB"
           noise-basis="computed"/>
  <channel name="CD trip" sender="D-C" receivers="C-D" power="1 W" width="2 kHz" signal-to-noise="15 dB"
           within="170-200 kHz" noise-basis="computed"/>

  <planning raster="4 kHz" line-spacing="4 kHz">
    <forbidden band="146-154 kHz"/>
    <forbidden band="100-112 kHz" stations="Dale"/>
    <selectivity offset="300 Hz" rejection="65 dB"/>
    <selectivity offset="4 kHz" rejection="100 dB"/>
  </planning>
</path>
