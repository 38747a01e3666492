<?xml version="1.0" encoding="UTF-8"?>
<catalog version="1">
  <coax-type id="RK-75" impedance="75 ohm" velocity="66 %" loss="1.3 dB/km" at="100 kHz"
             source="Loss from Shkarin (2001), formula (5.7); the velocity is typical of polyethylene"/>
  <coax-type id="RG-11" impedance="75 ohm" velocity="66 %" loss="6 dB/km" at="1 MHz" resistance="24 ohm/km"
             source="Typical; all figures unverified"/>
  <coax-type id="RG-59" impedance="75 ohm" velocity="66 %" loss="11 dB/km" at="1 MHz" resistance="170 ohm/km"
             source="Typical, with a core of copper-clad steel; all figures unverified"/>
  <coax-type id="RG-213" impedance="50 ohm" velocity="66 %" loss="6 dB/km" at="1 MHz" resistance="9.5 ohm/km"
             source="Typical; all figures unverified"/>
  <coax-type id="RG-8" impedance="52 ohm" velocity="66 %" loss="6 dB/km" at="1 MHz" resistance="10 ohm/km"
             source="Typical of RG-8/U with solid polyethylene; all figures unverified"/>
  <coax-type id="RG-8 triax" impedance="50 ohm" velocity="78 %" loss="5 dB/km" at="1 MHz" resistance="8 ohm/km"
             source="Typical, with foam polyethylene; the outer screen is not modelled; all figures unverified"/>
  <coax-type id="RG-11 triax" impedance="75 ohm" velocity="78 %" loss="5 dB/km" at="1 MHz" resistance="13 ohm/km"
             source="Typical, with foam polyethylene; the outer screen is not modelled; all figures unverified"/>
</catalog>
