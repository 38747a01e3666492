<?xml version="1.0" encoding="UTF-8"?>
<!-- A carrier path to start from. Change the values, then run: hfpath simulate THIS-FILE -o out
     `hfpath catalog` lists the towers, conductors, coax, traps and filters that you can name. -->
<path version="1" name="West to East">
  <sweep start="100 kHz" stop="200 kHz" points="501"/>

  <!-- Equipment, from its nameplate. -->
  <trap id="trap" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"/>
  <filter id="filter" kind="band-pass" capacitance="6400 pF" band="65-800 kHz"
          line-impedance="450 ohm"/>

  <!-- "west" and "east" are places: any names will do. -->
  <line from="west" to="east" tower="220 kV flat" conductor="AC 330/43" length="60 km"
        earth="100 ohm*m" earth-permittivity="10"/>

  <!-- A station is in service, open or earthed. -->
  <station at="west" capacitance="10 nF"/>
  <station at="east" capacitance="10 nF"/>

  <!-- Each coupling is a port. Attenuation is from the first to the second. -->
  <coupling name="tx" at="west" wires="B" trap="trap" filter="filter" coax="RK-75" coax-length="100 m"/>
  <coupling name="rx" at="east" wires="B" trap="trap" filter="filter" coax="RK-75" coax-length="100 m"/>

  <!-- For `hfpath channels`. Its margin rests on the design level of noise for the line's voltage;
       the other bases are computed, heavy-rain and measured. Below 110 kV and on DC there is no
       design level: take computed, or better measured with a measured-noise. -->
  <channel level="10 W" band="148-152 kHz" signal-to-noise="26 dB" noise-basis="design"/>

  <!-- Choose a state by its name, with the state option of any command. -->
  <state name="earthed">
    <switch at="west" state="earthed"/>
    <switch at="east" state="earthed"/>
  </state>
</path>
