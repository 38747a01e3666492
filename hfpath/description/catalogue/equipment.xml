<?xml version="1.0" encoding="UTF-8"?>
<!-- No maker's schematics stand behind these entries. Each is hfpath's own design to the type's
     nameplate, with typical losses. To model one real unit, fit the entry to its measurement. -->
<catalog version="1" name="Carrier equipment and its norms">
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

  <trap id="typical trap 0.265/150" kind="single-frequency" inductance="0.265 mH" frequency="150 kHz" blocking-impedance="400 ohm"
        source="A design to its nameplate, which is typical of North American practice; set its frequency to your channel's"/>
  <trap id="typical trap 0.265/150-300" kind="wide-band" inductance="0.265 mH" band="150-300 kHz" resistance="400 ohm"
        source="A design to its nameplate. The coil is typical of North American practice; set the band to yours"/>
  <trap id="typical trap 0.53/90-200" kind="wide-band" inductance="0.53 mH" band="90-200 kHz" resistance="400 ohm"
        source="A design to its nameplate. The coil is typical of North American practice; set the band to yours"/>
  <trap id="typical trap 1.06/60-300" kind="wide-band" inductance="1.06 mH" band="60-300 kHz" resistance="400 ohm"
        source="A design to its nameplate. The coil is typical of North American practice; set the band to yours"/>
  <trap id="typical trap 1.59/40-300" kind="wide-band" inductance="1.59 mH" band="40-300 kHz" resistance="400 ohm"
        source="A design to its nameplate. The coil is typical of North American practice; set the band to yours"/>
  <trap id="typical trap 0.2/200-330" kind="wide-band" inductance="0.2 mH" band="200-330 kHz" resistance="570 ohm"
        source="A design to its nameplate. The coil is typical of IEC practice; set the band to yours"/>
  <trap id="typical trap 0.315/150-280" kind="wide-band" inductance="0.315 mH" band="150-280 kHz" resistance="570 ohm"
        source="A design to its nameplate. The coil is typical of IEC practice; set the band to yours"/>
  <trap id="typical trap 0.5/100-200" kind="wide-band" inductance="0.5 mH" band="100-200 kHz" resistance="570 ohm"
        source="A design to its nameplate. The coil is typical of IEC practice; set the band to yours"/>
  <trap id="typical trap 1/70-250" kind="wide-band" inductance="1 mH" band="70-250 kHz" resistance="570 ohm"
        source="A design to its nameplate. The coil is typical of IEC practice; set the band to yours"/>
  <trap id="typical trap 2/40-200" kind="wide-band" inductance="2 mH" band="40-200 kHz" resistance="570 ohm"
        source="A design to its nameplate. The coil is typical of IEC practice; set the band to yours"/>
  <filter id="typical tuner 5000/150" kind="tuner" capacitance="5000 pF" frequency="150 kHz" line-impedance="400 ohm" cable-impedance="50 ohm"
          drain-coil="10 mH" stray-capacitance="200 pF"
          source="A design to its nameplate, which is typical of a resonant tuner on a CCVT; the coupling capacitor is typical at 138 kV. Set its frequency to your channel's"/>
  <filter id="typical tuner 10000/150" kind="tuner" capacitance="10000 pF" frequency="150 kHz" line-impedance="400 ohm" cable-impedance="50 ohm"
          drain-coil="10 mH" stray-capacitance="200 pF"
          source="A design to its nameplate. The coupling capacitor is typical of a CCVT at 69 kV; set the frequency to your channel's"/>
  <filter id="typical tuner 6000/150" kind="tuner" capacitance="6000 pF" frequency="150 kHz" line-impedance="400 ohm" cable-impedance="50 ohm"
          drain-coil="10 mH" stray-capacitance="200 pF"
          source="A design to its nameplate. The coupling capacitor is typical of a CCVT at 115 kV; set the frequency to your channel's"/>
  <filter id="typical tuner 4300/150" kind="tuner" capacitance="4300 pF" frequency="150 kHz" line-impedance="400 ohm" cable-impedance="50 ohm"
          drain-coil="10 mH" stray-capacitance="200 pF"
          source="A design to its nameplate. The coupling capacitor is typical of a CCVT at 161 kV; set the frequency to your channel's"/>
  <filter id="typical tuner 3000/150" kind="tuner" capacitance="3000 pF" frequency="150 kHz" line-impedance="400 ohm" cable-impedance="50 ohm"
          drain-coil="10 mH" stray-capacitance="200 pF"
          source="A design to its nameplate. The coupling capacitor is typical of a CCVT at 230 kV; set the frequency to your channel's"/>
  <filter id="typical tuner 2150/150" kind="tuner" capacitance="2150 pF" frequency="150 kHz" line-impedance="300 ohm" cable-impedance="50 ohm"
          drain-coil="10 mH" stray-capacitance="200 pF"
          source="A design to its nameplate. The coupling capacitor is typical of a CCVT at 345 kV; set the frequency to your channel's"/>
  <filter id="typical tuner 1430/150" kind="tuner" capacitance="1430 pF" frequency="150 kHz" line-impedance="300 ohm" cable-impedance="50 ohm"
          drain-coil="10 mH" stray-capacitance="200 pF"
          source="A design to its nameplate. The coupling capacitor is typical of a CCVT at 500 kV; set the frequency to your channel's"/>
  <filter id="typical filter 3300/110-500" kind="band-pass" capacitance="3300 pF" band="110-500 kHz" line-impedance="400 ohm"
          source="A design to its nameplate. The coupling capacitor is typical of IEC practice; set the band to yours"/>
  <filter id="typical filter 4400/90-500" kind="band-pass" capacitance="4400 pF" band="90-500 kHz" line-impedance="400 ohm"
          source="A design to its nameplate. The coupling capacitor is typical of IEC practice; set the band to yours"/>
  <filter id="typical filter 6600/65-500" kind="band-pass" capacitance="6600 pF" band="65-500 kHz" line-impedance="400 ohm"
          source="A design to its nameplate. The coupling capacitor is typical of IEC practice; set the band to yours"/>
  <filter id="typical filter 8800/50-500" kind="band-pass" capacitance="8800 pF" band="50-500 kHz" line-impedance="400 ohm"
          source="A design to its nameplate. The coupling capacitor is typical of IEC practice; set the band to yours"/>
  <filter id="typical filter 20000/30-500" kind="band-pass" capacitance="20000 pF" band="30-500 kHz" line-impedance="400 ohm"
          source="A design to its nameplate. The coupling capacitor is typical of an extra-high-capacitance CCVT at 115 kV; set the band to yours"/>
  <lc-unit id="typical LC unit 150" frequency="150 kHz" impedance="50 ohm"
           source="A design to its nameplate, which is typical; set its frequency to your channel's"/>
  <hybrid id="typical balanced hybrid" kind="resistive" impedance="50 ohm" band="30-500 kHz"
          source="A design to its nameplate, which is typical: 3.5 dB on each way"/>
  <hybrid id="typical skewed hybrid" kind="skewed" impedance="50 ohm" band="30-500 kHz"
          source="A design to its nameplate, which is typical: 0.5 dB sending and 12 dB receiving"/>
  <balancing-transformer id="typical balancing transformer" impedance="50 ohm" band="30-500 kHz"
                         source="A design to its nameplate, which is typical, for two tuners from phase to phase"/>

  <norms id="Shkarin" source="Shkarin (2001), section 6.3 with tables 6.1 and 6.3, and section 5.1 for the separator">
    <limit role="trap" lowest-voltage="35 kV" highest-voltage="220 kV" scheme="phase-to-earth" line-impedance="450 ohm" resistance="650 ohm"/>
    <limit role="trap" lowest-voltage="35 kV" highest-voltage="220 kV" scheme="phase-to-phase" line-impedance="400 ohm" resistance="570 ohm"/>
    <limit role="trap" lowest-voltage="330 kV" highest-voltage="330 kV" scheme="phase-to-earth" line-impedance="330 ohm" resistance="480 ohm"/>
    <limit role="trap" lowest-voltage="330 kV" highest-voltage="330 kV" scheme="phase-to-phase" line-impedance="300 ohm" resistance="430 ohm"/>
    <limit role="trap" lowest-voltage="330 kV" highest-voltage="330 kV" scheme="intra-phase" line-impedance="200 ohm" resistance="290 ohm"/>
    <limit role="trap" lowest-voltage="500 kV" highest-voltage="500 kV" scheme="phase-to-earth" line-impedance="310 ohm" resistance="440 ohm"/>
    <limit role="trap" lowest-voltage="500 kV" highest-voltage="500 kV" scheme="phase-to-phase" line-impedance="280 ohm" resistance="400 ohm"/>
    <limit role="trap" lowest-voltage="750 kV" highest-voltage="750 kV" scheme="phase-to-earth" line-impedance="280 ohm" resistance="400 ohm"/>
    <limit role="trap" lowest-voltage="750 kV" highest-voltage="750 kV" scheme="phase-to-phase" line-impedance="250 ohm" resistance="400 ohm"/>
    <limit role="filter" lowest-voltage="35 kV" highest-voltage="220 kV" scheme="phase-to-earth" line-impedance="450 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="35 kV" highest-voltage="220 kV" scheme="phase-to-phase" line-impedance="400 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="330 kV" highest-voltage="330 kV" scheme="phase-to-earth" line-impedance="330 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="330 kV" highest-voltage="330 kV" scheme="phase-to-phase" line-impedance="300 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="330 kV" highest-voltage="330 kV" scheme="intra-phase" line-impedance="200 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="500 kV" highest-voltage="500 kV" scheme="phase-to-earth" line-impedance="310 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="500 kV" highest-voltage="500 kV" scheme="phase-to-phase" line-impedance="280 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="750 kV" highest-voltage="750 kV" scheme="phase-to-earth" line-impedance="280 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="filter" lowest-voltage="750 kV" highest-voltage="750 kV" scheme="phase-to-phase" line-impedance="250 ohm" attenuation="1.3 dB" return-loss="12 dB"/>
    <limit role="separator" attenuation="1 dB"/>
  </norms>
  <norms id="typical IEC" source="Typical of equipment built to IEC standards; not taken from their text">
    <limit role="trap" line-impedance="400 ohm" tapping-loss="2.6 dB"/>
    <limit role="filter" attenuation="2 dB" return-loss="12 dB"/>
  </norms>
  <norms id="typical North American" source="Typical of North American practice; not taken from the text of a standard">
    <limit role="trap" impedance="400 ohm"/>
    <limit role="filter" reflected-power="10 %"/>
    <limit role="hybrid" isolation="30 dB"/>
  </norms>
</catalog>
