<?xml version="1.0" encoding="UTF-8"?>
<catalog version="1">
  <!-- Steel ground wires hardly affect carrier signals (Shkarin 1.1), so most towers have none. -->
  <tower id="35 kV flat" voltage="35 kV" span="180 m"
         conductor="AC 95/16" sag="3.5 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-3.5 m" height="10.5 m"/>
    <wire name="B" x="0 m" height="10.5 m"/>
    <wire name="C" x="3.5 m" height="10.5 m"/>
  </tower>
  <tower id="35 kV triangular" voltage="35 kV" span="200 m"
         conductor="AC 95/16" sag="5 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-2 m" height="14 m"/>
    <wire name="B" x="2 m" height="17 m"/>
    <wire name="C" x="3.3 m" height="14 m"/>
  </tower>
  <tower id="35 kV double circuit" voltage="35 kV" span="200 m"
         conductor="AC 95/16" sag="5 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-2 m" height="13 m"/>
    <wire name="B" x="-3.3 m" height="16 m"/>
    <wire name="C" x="-2 m" height="19 m"/>
    <wire name="A2" x="2 m" height="13 m"/>
    <wire name="B2" x="3.3 m" height="16 m"/>
    <wire name="C2" x="2 m" height="19 m"/>
  </tower>
  <tower id="110 kV flat" voltage="110 kV" span="250 m"
         conductor="AC 185/29" sag="5.5 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-4 m" height="12.5 m"/>
    <wire name="B" x="0 m" height="12.5 m"/>
    <wire name="C" x="4 m" height="12.5 m"/>
  </tower>
  <tower id="110 kV triangular" voltage="110 kV" span="300 m"
         conductor="AC 185/29" sag="8 m"
         source="Crossarms from a public secondary table, less a typical insulator string of 1.3 m; the rest is typical">
    <wire name="A" x="-2.1 m" height="17.7 m"/>
    <wire name="B" x="2.1 m" height="21.7 m"/>
    <wire name="C" x="4.2 m" height="17.7 m"/>
  </tower>
  <tower id="110 kV double circuit" voltage="110 kV" span="300 m"
         conductor="AC 185/29" sag="8 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-2.1 m" height="17.7 m"/>
    <wire name="B" x="-4.2 m" height="21.7 m"/>
    <wire name="C" x="-2.1 m" height="25.7 m"/>
    <wire name="A2" x="2.1 m" height="17.7 m"/>
    <wire name="B2" x="4.2 m" height="21.7 m"/>
    <wire name="C2" x="2.1 m" height="25.7 m"/>
  </tower>
  <tower id="220 kV flat" voltage="220 kV" span="300 m"
         conductor="AC 330/43" sag="7 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-5.8 m" height="15 m"/>
    <wire name="B" x="0 m" height="15 m"/>
    <wire name="C" x="5.8 m" height="15 m"/>
  </tower>
  <tower id="220 kV flat earthed ground wires" voltage="220 kV" span="300 m"
         conductor="AC 330/43" sag="7 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-5.8 m" height="15 m"/>
    <wire name="B" x="0 m" height="15 m"/>
    <wire name="C" x="5.8 m" height="15 m"/>
    <wire name="G1" x="-3.5 m" height="20 m" role="earthed" conductor="Steel 70" sag="5.5 m"/>
    <wire name="G2" x="3.5 m" height="20 m" role="earthed" conductor="Steel 70" sag="5.5 m"/>
  </tower>
  <tower id="220 kV triangular" voltage="220 kV" span="400 m"
         conductor="AC 330/43" sag="12 m"
         source="Crossarms from a public secondary table, less a typical insulator string of 2.4 m; the rest is typical">
    <wire name="A" x="-3.9 m" height="23.1 m"/>
    <wire name="B" x="3.5 m" height="29.6 m"/>
    <wire name="C" x="6.1 m" height="23.1 m"/>
  </tower>
  <tower id="220 kV double circuit" voltage="220 kV" span="400 m"
         conductor="AC 330/43" sag="11 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-4.2 m" height="20.1 m"/>
    <wire name="B" x="-6.4 m" height="26.6 m"/>
    <wire name="C" x="-4.2 m" height="33.1 m"/>
    <wire name="A2" x="4.2 m" height="20.1 m"/>
    <wire name="B2" x="6.4 m" height="26.6 m"/>
    <wire name="C2" x="4.2 m" height="33.1 m"/>
  </tower>
  <tower id="330 kV flat" voltage="330 kV" span="330 m"
         conductor="AC 300/39" sag="8 m" bundle="2" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-8.2 m" height="16.5 m"/>
    <wire name="B" x="0 m" height="16.5 m"/>
    <wire name="C" x="8.2 m" height="16.5 m"/>
  </tower>
  <tower id="330 kV flat intra-phase" voltage="330 kV" span="330 m"
         conductor="AC 300/39" sag="8 m" bundle="2" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-8.2 m" height="16.5 m" insulated-spacers="yes"/>
    <wire name="B" x="0 m" height="16.5 m" insulated-spacers="yes"/>
    <wire name="C" x="8.2 m" height="16.5 m" insulated-spacers="yes"/>
  </tower>
  <tower id="330 kV triangular" voltage="330 kV" span="400 m"
         conductor="AC 300/39" sag="12 m" bundle="2" spacing="0.4 m"
         source="Crossarms from a public secondary table, less a typical insulator string of 3.2 m; the rest is typical">
    <wire name="A" x="-5.8 m" height="22.3 m"/>
    <wire name="B" x="4.8 m" height="29.8 m"/>
    <wire name="C" x="8.3 m" height="22.3 m"/>
  </tower>
  <tower id="330 kV double circuit" voltage="330 kV" span="350 m"
         conductor="AC 300/39" sag="10 m" bundle="2" spacing="0.4 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-5.6 m" height="19.3 m"/>
    <wire name="B" x="-8.8 m" height="25.8 m"/>
    <wire name="C" x="-4.9 m" height="33.3 m"/>
    <wire name="A2" x="5.6 m" height="19.3 m"/>
    <wire name="B2" x="8.8 m" height="25.8 m"/>
    <wire name="C2" x="4.9 m" height="33.3 m"/>
  </tower>
  <tower id="500 kV flat" voltage="500 kV" span="350 m"
         conductor="AC 330/43" sag="8 m" bundle="3" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-11.5 m" height="18 m"/>
    <wire name="B" x="0 m" height="18 m"/>
    <wire name="C" x="11.5 m" height="18 m"/>
  </tower>
  <tower id="500 kV flat earthed ground wires" voltage="500 kV" span="350 m"
         conductor="AC 330/43" sag="8 m" bundle="3" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-11.5 m" height="18 m"/>
    <wire name="B" x="0 m" height="18 m"/>
    <wire name="C" x="11.5 m" height="18 m"/>
    <wire name="G1" x="-8 m" height="27 m" role="earthed" conductor="Steel 70" sag="6.5 m"/>
    <wire name="G2" x="8 m" height="27 m" role="earthed" conductor="Steel 70" sag="6.5 m"/>
  </tower>
  <tower id="500 kV flat insulated ground wires" voltage="500 kV" span="350 m"
         conductor="AC 330/43" sag="8 m" bundle="3" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-11.5 m" height="18 m"/>
    <wire name="B" x="0 m" height="18 m"/>
    <wire name="C" x="11.5 m" height="18 m"/>
    <wire name="G1" x="-8 m" height="27 m" role="insulated" conductor="AC 70/72" sag="6.5 m"/>
    <wire name="G2" x="8 m" height="27 m" role="insulated" conductor="AC 70/72" sag="6.5 m"/>
  </tower>
  <tower id="750 kV flat" voltage="750 kV" span="450 m"
         conductor="AC 400/51" sag="15 m" bundle="5" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-16 m" height="28 m"/>
    <wire name="B" x="0 m" height="28 m"/>
    <wire name="C" x="16 m" height="28 m"/>
  </tower>
  <tower id="750 kV flat insulated ground wires" voltage="750 kV" span="450 m"
         conductor="AC 400/51" sag="15 m" bundle="5" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-16 m" height="28 m"/>
    <wire name="B" x="0 m" height="28 m"/>
    <wire name="C" x="16 m" height="28 m"/>
    <wire name="G1" x="-12 m" height="39 m" role="insulated" conductor="AC 70/72" sag="12 m"/>
    <wire name="G2" x="12 m" height="39 m" role="insulated" conductor="AC 70/72" sag="12 m"/>
  </tower>
  <tower id="1150 kV flat" voltage="1150 kV" span="400 m"
         conductor="AC 330/43" sag="11 m" bundle="8" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-24.2 m" height="31 m"/>
    <wire name="B" x="0 m" height="31 m"/>
    <wire name="C" x="24.2 m" height="31 m"/>
  </tower>
  <tower id="1150 kV flat intra-wire" voltage="1150 kV" span="400 m"
         conductor="AC 330/43" sag="11 m" bundle="8" spacing="0.4 m"
         source="Phase positions, sag and bundle count from Shkarin (2001), table 1.1; the rest is typical">
    <wire name="A" x="-24.2 m" height="31 m"/>
    <wire name="B" x="0 m" height="31 m"/>
    <wire name="C" x="24.2 m" height="31 m"/>
    <wire name="G1" x="-17.5 m" height="45 m" role="insulated" conductor="AC 70/72" sag="9 m"
          bundle="2" spacing="0.4 m" insulated-spacers="yes"/>
    <wire name="G2" x="17.5 m" height="45 m" role="insulated" conductor="AC 70/72" sag="9 m"
          bundle="2" spacing="0.4 m" insulated-spacers="yes"/>
  </tower>

  <tower id="69 kV H-frame" voltage="69 kV" span="200 m"
         conductor="Linnet" sag="4.5 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-3.2 m" height="12 m"/>
    <wire name="B" x="0 m" height="12 m"/>
    <wire name="C" x="3.2 m" height="12 m"/>
    <wire name="G1" x="-1.6 m" height="14.7 m" role="earthed" conductor="EHS 3/8" sag="3.5 m"/>
    <wire name="G2" x="1.6 m" height="14.7 m" role="earthed" conductor="EHS 3/8" sag="3.5 m"/>
  </tower>
  <tower id="69 kV single pole" voltage="69 kV" span="120 m"
         conductor="Linnet" sag="2 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-1.5 m" height="12 m"/>
    <wire name="B" x="1.5 m" height="14.1 m"/>
    <wire name="C" x="1.5 m" height="12 m"/>
    <wire name="G1" x="0 m" height="16.4 m" role="earthed" conductor="EHS 3/8" sag="1.5 m"/>
  </tower>
  <tower id="69 kV double circuit" voltage="69 kV" span="200 m"
         conductor="Linnet" sag="4.5 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-1.5 m" height="12 m"/>
    <wire name="B" x="-2 m" height="14.1 m"/>
    <wire name="C" x="-1.5 m" height="16.2 m"/>
    <wire name="A2" x="1.5 m" height="12 m"/>
    <wire name="B2" x="2 m" height="14.1 m"/>
    <wire name="C2" x="1.5 m" height="16.2 m"/>
    <wire name="G1" x="0 m" height="18.8 m" role="earthed" conductor="EHS 3/8" sag="3.5 m"/>
  </tower>
  <tower id="115 kV H-frame" voltage="115 kV" span="220 m"
         conductor="Hawk" sag="5 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-3.8 m" height="13.5 m"/>
    <wire name="B" x="0 m" height="13.5 m"/>
    <wire name="C" x="3.8 m" height="13.5 m"/>
    <wire name="G1" x="-1.9 m" height="16.7 m" role="earthed" conductor="EHS 3/8" sag="4 m"/>
    <wire name="G2" x="1.9 m" height="16.7 m" role="earthed" conductor="EHS 3/8" sag="4 m"/>
  </tower>
  <tower id="115 kV single pole" voltage="115 kV" span="132 m"
         conductor="Hawk" sag="2 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-2 m" height="13.5 m"/>
    <wire name="B" x="2 m" height="16.5 m"/>
    <wire name="C" x="2 m" height="13.5 m"/>
    <wire name="G1" x="0 m" height="19.5 m" role="earthed" conductor="EHS 3/8" sag="1.5 m"/>
  </tower>
  <tower id="115 kV double circuit" voltage="115 kV" span="220 m"
         conductor="Hawk" sag="5 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-2 m" height="13.5 m"/>
    <wire name="B" x="-2.5 m" height="16.5 m"/>
    <wire name="C" x="-2 m" height="19.5 m"/>
    <wire name="A2" x="2 m" height="13.5 m"/>
    <wire name="B2" x="2.5 m" height="16.5 m"/>
    <wire name="C2" x="2 m" height="19.5 m"/>
    <wire name="G1" x="0 m" height="23 m" role="earthed" conductor="EHS 3/8" sag="4 m"/>
  </tower>
  <tower id="138 kV H-frame" voltage="138 kV" span="240 m"
         conductor="Drake" sag="6 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-4.7 m" height="14.5 m"/>
    <wire name="B" x="0 m" height="14.5 m"/>
    <wire name="C" x="4.7 m" height="14.5 m"/>
    <wire name="G1" x="-2.4 m" height="18.5 m" role="earthed" conductor="EHS 3/8" sag="4.5 m"/>
    <wire name="G2" x="2.4 m" height="18.5 m" role="earthed" conductor="EHS 3/8" sag="4.5 m"/>
  </tower>
  <tower id="138 kV single pole" voltage="138 kV" span="144 m"
         conductor="Drake" sag="2.5 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-2.3 m" height="14.5 m"/>
    <wire name="B" x="2.3 m" height="18.2 m"/>
    <wire name="C" x="2.3 m" height="14.5 m"/>
    <wire name="G1" x="0 m" height="21.6 m" role="earthed" conductor="EHS 3/8" sag="2 m"/>
  </tower>
  <tower id="138 kV double circuit" voltage="138 kV" span="240 m"
         conductor="Drake" sag="6 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-2.3 m" height="14.5 m"/>
    <wire name="B" x="-2.8 m" height="18.2 m"/>
    <wire name="C" x="-2.3 m" height="21.9 m"/>
    <wire name="A2" x="2.3 m" height="14.5 m"/>
    <wire name="B2" x="2.8 m" height="18.2 m"/>
    <wire name="C2" x="2.3 m" height="21.9 m"/>
    <wire name="G1" x="0 m" height="25.9 m" role="earthed" conductor="EHS 3/8" sag="4.5 m"/>
  </tower>
  <tower id="161 kV H-frame" voltage="161 kV" span="250 m"
         conductor="Drake" sag="6.5 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-5.2 m" height="15 m"/>
    <wire name="B" x="0 m" height="15 m"/>
    <wire name="C" x="5.2 m" height="15 m"/>
    <wire name="G1" x="-2.6 m" height="19.4 m" role="earthed" conductor="EHS 3/8" sag="5 m"/>
    <wire name="G2" x="2.6 m" height="19.4 m" role="earthed" conductor="EHS 3/8" sag="5 m"/>
  </tower>
  <tower id="161 kV single pole" voltage="161 kV" span="150 m"
         conductor="Drake" sag="3 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-2.6 m" height="15 m"/>
    <wire name="B" x="2.6 m" height="19.3 m"/>
    <wire name="C" x="2.6 m" height="15 m"/>
    <wire name="G1" x="0 m" height="23.2 m" role="earthed" conductor="EHS 3/8" sag="2 m"/>
  </tower>
  <tower id="161 kV double circuit" voltage="161 kV" span="250 m"
         conductor="Drake" sag="6.5 m"
         source="Typical of North American practice; all figures unverified">
    <wire name="A" x="-2.6 m" height="15 m"/>
    <wire name="B" x="-3.1 m" height="19.3 m"/>
    <wire name="C" x="-2.6 m" height="23.6 m"/>
    <wire name="A2" x="2.6 m" height="15 m"/>
    <wire name="B2" x="3.1 m" height="19.3 m"/>
    <wire name="C2" x="2.6 m" height="23.6 m"/>
    <wire name="G1" x="0 m" height="28.2 m" role="earthed" conductor="EHS 3/8" sag="5 m"/>
  </tower>
  <tower id="132 kV triangular" voltage="132 kV" span="300 m"
         conductor="Panther" sag="7 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-3.4 m" height="15 m"/>
    <wire name="B" x="3.2 m" height="19 m"/>
    <wire name="C" x="3.4 m" height="15 m"/>
    <wire name="G1" x="0 m" height="24 m" role="earthed" conductor="Steel 50" sag="5.5 m"/>
  </tower>
  <tower id="132 kV double circuit" voltage="132 kV" span="300 m"
         conductor="Lynx" sag="7 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-3.4 m" height="15 m"/>
    <wire name="B" x="-3.2 m" height="19 m"/>
    <wire name="C" x="-3.1 m" height="23 m"/>
    <wire name="A2" x="3.4 m" height="15 m"/>
    <wire name="B2" x="3.2 m" height="19 m"/>
    <wire name="C2" x="3.1 m" height="23 m"/>
    <wire name="G1" x="0 m" height="28 m" role="earthed" conductor="Horse" sag="5.5 m"/>
  </tower>
  <tower id="230 kV H-frame" voltage="230 kV" span="250 m"
         conductor="Drake" sag="7 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-6 m" height="16 m"/>
    <wire name="B" x="0 m" height="16 m"/>
    <wire name="C" x="6 m" height="16 m"/>
    <wire name="G1" x="-3 m" height="21 m" role="earthed" conductor="EHS 3/8" sag="5 m"/>
    <wire name="G2" x="3 m" height="21 m" role="earthed" conductor="EHS 3/8" sag="5 m"/>
  </tower>
  <tower id="230 kV double circuit" voltage="230 kV" span="350 m"
         conductor="Drake" sag="10 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-4.6 m" height="20 m"/>
    <wire name="B" x="-5.8 m" height="26 m"/>
    <wire name="C" x="-4.6 m" height="32 m"/>
    <wire name="A2" x="4.6 m" height="20 m"/>
    <wire name="B2" x="5.8 m" height="26 m"/>
    <wire name="C2" x="4.6 m" height="32 m"/>
    <wire name="G1" x="-3 m" height="38 m" role="earthed" conductor="Alumoweld 7 No. 8" sag="8 m"/>
    <wire name="G2" x="3 m" height="38 m" role="earthed" conductor="Alumoweld 7 No. 8" sag="8 m"/>
  </tower>
  <tower id="345 kV H-frame" voltage="345 kV" span="300 m"
         conductor="Cardinal" sag="9 m" bundle="2" spacing="0.457 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-8.2 m" height="20 m"/>
    <wire name="B" x="0 m" height="20 m"/>
    <wire name="C" x="8.2 m" height="20 m"/>
    <wire name="G1" x="-4.3 m" height="27.5 m" role="earthed" conductor="EHS 7/16" sag="7 m"/>
    <wire name="G2" x="4.3 m" height="27.5 m" role="earthed" conductor="EHS 7/16" sag="7 m"/>
  </tower>
  <tower id="345 kV double circuit" voltage="345 kV" span="350 m"
         conductor="Cardinal" sag="11 m" bundle="2" spacing="0.457 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-6 m" height="22 m"/>
    <wire name="B" x="-8 m" height="29.5 m"/>
    <wire name="C" x="-6 m" height="37 m"/>
    <wire name="A2" x="6 m" height="22 m"/>
    <wire name="B2" x="8 m" height="29.5 m"/>
    <wire name="C2" x="6 m" height="37 m"/>
    <wire name="G1" x="-4 m" height="45 m" role="earthed" conductor="Alumoweld 7 No. 8" sag="9 m"/>
    <wire name="G2" x="4 m" height="45 m" role="earthed" conductor="Alumoweld 7 No. 8" sag="9 m"/>
  </tower>
  <tower id="400 kV flat" voltage="400 kV" span="400 m"
         conductor="Moose" sag="12 m" bundle="2" spacing="0.45 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-11 m" height="22 m"/>
    <wire name="B" x="0 m" height="22 m"/>
    <wire name="C" x="11 m" height="22 m"/>
    <wire name="G1" x="-7.5 m" height="31 m" role="earthed" conductor="Steel 70" sag="10 m"/>
    <wire name="G2" x="7.5 m" height="31 m" role="earthed" conductor="Steel 70" sag="10 m"/>
  </tower>
  <tower id="400 kV double circuit" voltage="400 kV" span="360 m"
         conductor="Zebra" sag="12 m" bundle="4" spacing="0.4 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-8.3 m" height="22 m"/>
    <wire name="B" x="-10.2 m" height="31 m"/>
    <wire name="C" x="-7 m" height="41 m"/>
    <wire name="A2" x="8.3 m" height="22 m"/>
    <wire name="B2" x="10.2 m" height="31 m"/>
    <wire name="C2" x="7 m" height="41 m"/>
    <wire name="G1" x="0 m" height="50 m" role="earthed" conductor="OPGW 15 mm" sag="10 m"/>
  </tower>
  <tower id="765 kV flat" voltage="765 kV" span="400 m"
         conductor="Rail" sag="14 m" bundle="4" spacing="0.457 m"
         source="Typical; all figures unverified">
    <wire name="A" x="-14 m" height="30 m"/>
    <wire name="B" x="0 m" height="30 m"/>
    <wire name="C" x="14 m" height="30 m"/>
    <wire name="G1" x="-11 m" height="42 m" role="earthed" conductor="Alumoweld 7 No. 8" sag="11 m"/>
    <wire name="G2" x="11 m" height="42 m" role="earthed" conductor="Alumoweld 7 No. 8" sag="11 m"/>
  </tower>
</catalog>
