<?xml version="1.0" encoding="UTF-8"?>
<!-- No maker's schematics stand behind these entries. Each is hfpath's own design to the type's
     nameplate, with typical losses. To model one real unit, fit the entry to its measurement. -->
<catalog version="1" name="Line traps and coupling filters">
  <trap id="VZ 630-0.5/100-200" kind="wide-band" inductance="0.547 mH" band="100-200 kHz" resistance="650 ohm"
        source="A design to its nameplate in Shkarin (2001), example 5.1; the inductance is typical"/>
  <trap id="VZ 630-0.5/74-118" kind="wide-band" inductance="0.547 mH" band="74-118 kHz" resistance="650 ohm"
        source="A design to its nameplate in Shkarin (2001), figure 6.10; the inductance is typical"/>

  <filter id="FP 2200/60-120" kind="band-pass" capacitance="2200 pF" band="60-120 kHz" line-impedance="450 ohm"
          source="A design to its nameplate in Shkarin (2001), section 3.3; the line impedance is that of table 6.1"/>
  <filter id="FPM 3200/76-1000" kind="band-pass" capacitance="3200 pF" band="76-1000 kHz" line-impedance="480 ohm"
          source="A design to its nameplate in Shkarin (2001), example 5.1"/>
  <filter id="FPM 4650/50-127" kind="band-pass" capacitance="4650 pF" band="50-127 kHz" line-impedance="310 ohm"
          source="A design to its nameplate in Shkarin (2001), figure 6.9"/>
  <filter id="FPU 6400/65-800" kind="band-pass" capacitance="6400 pF" band="65-800 kHz" line-impedance="450 ohm"
          source="A design to its nameplate in Shkarin (2001), example 5.2"/>
  <filter id="FPU 2200/100-800" kind="band-pass" capacitance="2200 pF" band="100-800 kHz" line-impedance="730 ohm"
          source="A design to its nameplate in Shkarin (2001), example 5.3"/>
</catalog>
