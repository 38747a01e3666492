<!-- Shkarin (2001), example 5.4: 15 mm of clear ice on 30 km of the line of example 5.1.
     The book names no equipment for 50 to 300 kHz, so the trap and the filter are ideal. -->
<path version="1" name="Example 5.4">
  <sweep start="50 kHz" stop="300 kHz" points="1001"/>

  <trap id="trap" kind="resistive" resistance="650 ohm"/>
  <filter id="filter" kind="ideal" line-impedance="480 ohm"/>

  <line name="main" from="west" to="east" tower="220 kV flat" conductor="AC 330/43" length="80 km"
        earth="100 ohm*m">
    <ice thickness="15 mm" length="30 km"/>
  </line>
  <station at="west" state="earthed"/>
  <station at="east" state="earthed"/>
  <coupling name="tx" at="west" wires="B" trap="trap" filter="filter"/>
  <coupling name="rx" at="east" wires="B" trap="trap" filter="filter"/>

  <state name="330 kV">
    <set name="main.tower" value="330 kV flat"/>
  </state>
</path>
