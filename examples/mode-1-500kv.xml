<!-- Mode-1 coupling on 150 miles of flat 500 kV line: the outer phases against the centre one.
     Each phase has a trap and a tuner. The figures are typical. -->
<path version="1" name="500 kV mode-1 coupling">
  <sweep start="160 kHz" stop="200 kHz" points="401"/>

  <trap id="LT" kind="wide-band" inductance="0.53 mH" band="140-230 kHz" resistance="600 ohm"/>
  <filter id="LTU" kind="band-pass" capacitance="5000 pF" band="120-260 kHz" line-impedance="260 ohm"
          cable-impedance="50 ohm"/>

  <line from="west" to="east" tower="500 kV flat earthed ground wires" length="150 miles" earth="100 ohm*m"/>
  <station at="west" capacitance="8 nF"/>
  <station at="east" capacitance="8 nF"/>

  <coupling name="tx" at="west" wires="A B C" weights="mode-1" trap="LT" filter="LTU"
            coax="RG-213" coax-length="600 ft" z0="50 ohm"/>
  <coupling name="rx" at="east" wires="A B C" weights="mode-1" trap="LT" filter="LTU"
            coax="RG-213" coax-length="600 ft" z0="50 ohm"/>

  <channel level="10 W" band="178-182 kHz" noise-basis="computed"/>
  <state name="earthed"> <switch at="west" state="earthed"/> <switch at="east" state="earthed"/> </state>
</path>
