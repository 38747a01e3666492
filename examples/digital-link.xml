<path version="1" name="Lake to Moor 220 kV: digital link">
  <title-block project="Lake to Moor telecontrol" author="Telecommunications" revision="A"/>
  <sweep start="140 kHz" stop="200 kHz" points="241"/>

  <trap id="LT" kind="wide-band" inductance="0.5 mH" band="130-230 kHz" resistance="600 ohm"/>
  <filter id="LMU" kind="band-pass" capacitance="6600 pF" band="90-400 kHz" line-impedance="400 ohm"/>

  <line from="Lake" to="Moor" tower="220 kV flat" length="70 km" earth="200 ohm*m"/>
  <station at="Lake" capacitance="12 nF"/>
  <station at="Moor" capacitance="7 nF"/>

  <coupling name="L" at="Lake" wires="B" trap="LT" filter="LMU" coax="RG-11" coax-length="180 m"/>
  <coupling name="M" at="Moor" wires="B" trap="LT" filter="LMU" coax="RG-11" coax-length="120 m"/>

  <channel name="data" sender="L" receivers="M" level="37 dBm" band="160-176 kHz"
           signal-to-noise="25 dB" sensitivity="-20 dBm" snr-gap="9 dB" noise-basis="design"/>

  <state name="Moor open"> <switch at="Moor" state="open"/> </state>
</path>
