<?xml version="1.0" encoding="UTF-8"?>
<catalog version="1">
  <conductor id="AC 70/11" diameter="11.4 mm" resistance="0.422 ohm/km"
             core-diameter="3.8 mm" outer-strands="6" strand-diameter="3.80 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 95/16" diameter="13.5 mm" resistance="0.301 ohm/km"
             core-diameter="4.5 mm" outer-strands="6" strand-diameter="4.50 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 120/19" diameter="15.2 mm" resistance="0.244 ohm/km"
             core-diameter="5.6 mm" outer-strands="16" strand-diameter="2.40 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 150/24" diameter="17.1 mm" resistance="0.204 ohm/km"
             core-diameter="6.3 mm" outer-strands="16" strand-diameter="2.70 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 185/29" diameter="18.8 mm" resistance="0.159 ohm/km"
             core-diameter="6.9 mm" outer-strands="16" strand-diameter="2.98 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 185/43" diameter="19.6 mm" resistance="0.156 ohm/km"
             core-diameter="8.4 mm" outer-strands="18" strand-diameter="2.80 mm"
             source="ACSR. Typical; all figures unverified"/>
  <conductor id="AC 240/32" diameter="21.6 mm" resistance="0.118 ohm/km"
             core-diameter="7.2 mm" outer-strands="15" strand-diameter="3.60 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 300/39" diameter="24.0 mm" resistance="0.096 ohm/km"
             core-diameter="8.0 mm" outer-strands="15" strand-diameter="4.00 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 330/43" diameter="25.2 mm" resistance="0.087 ohm/km"
             core-diameter="8.4 mm" outer-strands="24" strand-diameter="2.80 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 400/51" diameter="27.5 mm" resistance="0.073 ohm/km"
             core-diameter="9.2 mm" outer-strands="24" strand-diameter="3.05 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 500/64" diameter="30.6 mm" resistance="0.058 ohm/km"
             core-diameter="10.2 mm" outer-strands="24" strand-diameter="3.40 mm"
             source="ACSR. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Hawk" diameter="21.8 mm" resistance="0.117 ohm/km"
             core-diameter="8.0 mm" outer-strands="16" strand-diameter="3.44 mm"
             source="ACSR 477 kcmil, 26/7 strands. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Drake" diameter="28.1 mm" resistance="0.0702 ohm/km"
             core-diameter="10.4 mm" outer-strands="16" strand-diameter="4.44 mm"
             source="ACSR 795 kcmil, 26/7 strands. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Rail" diameter="29.6 mm" resistance="0.0591 ohm/km"
             core-diameter="7.4 mm" outer-strands="21" strand-diameter="3.70 mm"
             source="ACSR 954 kcmil, 45/7 strands. Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Cardinal" diameter="30.4 mm" resistance="0.0587 ohm/km"
             core-diameter="10.1 mm" outer-strands="24" strand-diameter="3.38 mm"
             source="ACSR 954 kcmil, 54/7 strands. Diameter and resistance from public secondary tables; core and strands unverified"/>

  <conductor id="AC 70/72" diameter="15.4 mm" resistance="0.42 ohm/km"
             core-diameter="11.0 mm" outer-strands="18" strand-diameter="2.20 mm"
             source="ACSR. Typical conducting ground wire; all figures unverified"/>
  <conductor id="Steel 35" material="steel" diameter="7.8 mm" outer-strands="6" strand-diameter="2.6 mm"
             source="Typical steel ground wire; all figures unverified"/>
  <conductor id="Steel 50" material="steel" diameter="9.1 mm" outer-strands="12" strand-diameter="1.8 mm"
             source="Typical steel ground wire; all figures unverified"/>
  <conductor id="Steel 70" material="steel" diameter="11.0 mm" outer-strands="12" strand-diameter="2.2 mm"
             source="Typical steel ground wire; all figures unverified"/>

  <!-- North American ACSR. Strands are computed from each code word's size and stranding. -->
  <conductor id="Turkey" diameter="5.029 mm" resistance="2.103 ohm/km"
             core-diameter="1.68 mm" outer-strands="6" strand-diameter="1.68 mm"
             source="ACSR 26.24 kcmil (6 AWG), 6/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Swan" diameter="6.35 mm" resistance="1.322 ohm/km"
             core-diameter="2.119 mm" outer-strands="6" strand-diameter="2.12 mm"
             source="ACSR 41.74 kcmil (4 AWG), 6/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Swanate" diameter="6.528 mm" resistance="1.309 ohm/km"
             core-diameter="2.615 mm" outer-strands="7" strand-diameter="1.96 mm"
             source="ACSR 41.74 kcmil (4 AWG), 7/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Sparrow" diameter="8.026 mm" resistance="0.8532 ohm/km"
             core-diameter="2.671 mm" outer-strands="6" strand-diameter="2.67 mm"
             source="ACSR 66.36 kcmil (2 AWG), 6/1 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Sparate" diameter="8.255 mm" resistance="0.8532 ohm/km"
             core-diameter="3.297 mm" outer-strands="7" strand-diameter="2.47 mm"
             source="ACSR 66.36 kcmil (2 AWG), 7/1 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Robin" diameter="8.992 mm" resistance="0.6765 ohm/km"
             core-diameter="3 mm" outer-strands="6" strand-diameter="3.00 mm"
             source="ACSR 83.69 kcmil (1 AWG), 6/1 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Raven" diameter="10.11 mm" resistance="0.5361 ohm/km"
             core-diameter="3.37 mm" outer-strands="6" strand-diameter="3.37 mm"
             source="ACSR 105.6 kcmil (1/0 AWG), 6/1 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Quail" diameter="11.35 mm" resistance="0.4254 ohm/km"
             core-diameter="3.783 mm" outer-strands="6" strand-diameter="3.78 mm"
             source="ACSR 133.1 kcmil (2/0 AWG), 6/1 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Pigeon" diameter="12.75 mm" resistance="0.3374 ohm/km"
             core-diameter="4.248 mm" outer-strands="6" strand-diameter="4.25 mm"
             source="ACSR 167.8 kcmil (3/0 AWG), 6/1 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Penguin" diameter="14.3 mm" resistance="0.2676 ohm/km"
             core-diameter="4.77 mm" outer-strands="6" strand-diameter="4.77 mm"
             source="ACSR 211.6 kcmil (4/0 AWG), 6/1 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Waxwing" diameter="15.47 mm" resistance="0.211 ohm/km"
             core-diameter="3.092 mm" outer-strands="12" strand-diameter="3.09 mm"
             source="ACSR 266.8 kcmil, 18/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Partridge" diameter="16.31 mm" resistance="0.209 ohm/km"
             core-diameter="6.004 mm" outer-strands="16" strand-diameter="2.57 mm"
             source="ACSR 266.8 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Ostrich" diameter="17.27 mm" resistance="0.186 ohm/km"
             core-diameter="6.366 mm" outer-strands="16" strand-diameter="2.73 mm"
             source="ACSR 300 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Merlin" diameter="17.37 mm" resistance="0.1673 ohm/km"
             core-diameter="3.472 mm" outer-strands="12" strand-diameter="3.47 mm"
             source="ACSR 336.4 kcmil, 18/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Linnet" diameter="18.29 mm" resistance="0.1657 ohm/km"
             core-diameter="6.742 mm" outer-strands="16" strand-diameter="2.89 mm"
             source="ACSR 336.4 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Oriole" diameter="18.82 mm" resistance="0.1647 ohm/km"
             core-diameter="8.069 mm" outer-strands="18" strand-diameter="2.69 mm"
             source="ACSR 336.4 kcmil, 30/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Chickadee" diameter="18.87 mm" resistance="0.1417 ohm/km"
             core-diameter="3.775 mm" outer-strands="12" strand-diameter="3.77 mm"
             source="ACSR 397.5 kcmil, 18/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Brant" diameter="19.61 mm" resistance="0.1411 ohm/km"
             core-diameter="6.538 mm" outer-strands="15" strand-diameter="3.27 mm"
             source="ACSR 397.5 kcmil, 24/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Ibis" diameter="19.89 mm" resistance="0.1404 ohm/km"
             core-diameter="7.328 mm" outer-strands="16" strand-diameter="3.14 mm"
             source="ACSR 397.5 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Lark" diameter="20.47 mm" resistance="0.1394 ohm/km"
             core-diameter="8.771 mm" outer-strands="18" strand-diameter="2.92 mm"
             source="ACSR 397.5 kcmil, 30/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Pelican" diameter="20.68 mm" resistance="0.1181 ohm/km"
             core-diameter="4.135 mm" outer-strands="12" strand-diameter="4.13 mm"
             source="ACSR 477 kcmil, 18/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Flicker" diameter="21.49 mm" resistance="0.1175 ohm/km"
             core-diameter="7.162 mm" outer-strands="15" strand-diameter="3.58 mm"
             source="ACSR 477 kcmil, 24/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Hen" diameter="22.43 mm" resistance="0.1161 ohm/km"
             core-diameter="9.608 mm" outer-strands="18" strand-diameter="3.20 mm"
             source="ACSR 477 kcmil, 30/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Osprey" diameter="22.33 mm" resistance="0.101 ohm/km"
             core-diameter="4.466 mm" outer-strands="12" strand-diameter="4.47 mm"
             source="ACSR 556.5 kcmil, 18/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Parakeet" diameter="23.22 mm" resistance="0.1007 ohm/km"
             core-diameter="7.736 mm" outer-strands="15" strand-diameter="3.87 mm"
             source="ACSR 556.5 kcmil, 24/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Dove" diameter="23.55 mm" resistance="0.1004 ohm/km"
             core-diameter="8.671 mm" outer-strands="16" strand-diameter="3.72 mm"
             source="ACSR 556.5 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Eagle" diameter="24.21 mm" resistance="0.09941 ohm/km"
             core-diameter="10.38 mm" outer-strands="18" strand-diameter="3.46 mm"
             source="ACSR 556.5 kcmil, 30/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Peacock" diameter="24.21 mm" resistance="0.09252 ohm/km"
             core-diameter="8.066 mm" outer-strands="15" strand-diameter="4.03 mm"
             source="ACSR 605 kcmil, 24/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Squab" diameter="24.54 mm" resistance="0.09219 ohm/km"
             core-diameter="9.041 mm" outer-strands="16" strand-diameter="3.87 mm"
             source="ACSR 605 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Wood Duck" diameter="25.25 mm" resistance="0.09154 ohm/km"
             core-diameter="10.82 mm" outer-strands="18" strand-diameter="3.61 mm"
             source="ACSR 605 kcmil, 30/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Teal" diameter="25.25 mm" resistance="0.09154 ohm/km"
             core-diameter="10.82 mm" outer-strands="18" strand-diameter="3.61 mm"
             source="ACSR 605 kcmil, 30/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Kingbird" diameter="23.88 mm" resistance="0.08858 ohm/km"
             core-diameter="4.774 mm" outer-strands="12" strand-diameter="4.77 mm"
             source="ACSR 636 kcmil, 18/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Swift" diameter="23.62 mm" resistance="0.08891 ohm/km"
             core-diameter="3.376 mm" outer-strands="18" strand-diameter="3.38 mm"
             source="ACSR 636 kcmil, 36/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Rook" diameter="24.82 mm" resistance="0.08793 ohm/km"
             core-diameter="8.27 mm" outer-strands="15" strand-diameter="4.13 mm"
             source="ACSR 636 kcmil, 24/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Grosbeak" diameter="25.17 mm" resistance="0.0876 ohm/km"
             core-diameter="9.27 mm" outer-strands="16" strand-diameter="3.97 mm"
             source="ACSR 636 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Scoter" diameter="25.88 mm" resistance="0.09012 ohm/km"
             core-diameter="11.09 mm" outer-strands="18" strand-diameter="3.70 mm"
             source="ACSR 636 kcmil, 30/7 strands. Diameter from a public copy of Southwire's table; resistance computed; strands typical"/>
  <conductor id="Egret" diameter="25.88 mm" resistance="0.08727 ohm/km"
             core-diameter="11.09 mm" outer-strands="18" strand-diameter="3.70 mm"
             source="ACSR 636 kcmil, 30/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Flamingo" diameter="25.4 mm" resistance="0.08399 ohm/km"
             core-diameter="8.467 mm" outer-strands="15" strand-diameter="4.23 mm"
             source="ACSR 666.6 kcmil, 24/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Gannet" diameter="25.76 mm" resistance="0.08366 ohm/km"
             core-diameter="9.49 mm" outer-strands="16" strand-diameter="4.07 mm"
             source="ACSR 666.6 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Stilt" diameter="26.31 mm" resistance="0.07841 ohm/km"
             core-diameter="8.772 mm" outer-strands="15" strand-diameter="4.39 mm"
             source="ACSR 715.5 kcmil, 24/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Starling" diameter="26.7 mm" resistance="0.07808 ohm/km"
             core-diameter="9.832 mm" outer-strands="16" strand-diameter="4.21 mm"
             source="ACSR 715.5 kcmil, 26/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Redwing" diameter="27.46 mm" resistance="0.07743 ohm/km"
             core-diameter="11.77 mm" outer-strands="18" strand-diameter="3.92 mm"
             source="ACSR 715.5 kcmil, 30/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Coot" diameter="26.42 mm" resistance="0.07119 ohm/km"
             core-diameter="3.775 mm" outer-strands="18" strand-diameter="3.77 mm"
             source="ACSR 795 kcmil, 36/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Tern" diameter="27 mm" resistance="0.07087 ohm/km"
             core-diameter="6.752 mm" outer-strands="21" strand-diameter="3.38 mm"
             source="ACSR 795 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Condor" diameter="27.74 mm" resistance="0.07054 ohm/km"
             core-diameter="9.246 mm" outer-strands="24" strand-diameter="3.08 mm"
             source="ACSR 795 kcmil, 54/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Mallard" diameter="28.96 mm" resistance="0.06988 ohm/km"
             core-diameter="12.4 mm" outer-strands="18" strand-diameter="4.13 mm"
             source="ACSR 795 kcmil, 30/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Ruddy" diameter="28.73 mm" resistance="0.06266 ohm/km"
             core-diameter="7.185 mm" outer-strands="21" strand-diameter="3.59 mm"
             source="ACSR 900 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Canary" diameter="29.51 mm" resistance="0.06234 ohm/km"
             core-diameter="9.837 mm" outer-strands="24" strand-diameter="3.28 mm"
             source="ACSR 900 kcmil, 54/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Ortolan" diameter="30.78 mm" resistance="0.05479 ohm/km"
             core-diameter="7.699 mm" outer-strands="21" strand-diameter="3.85 mm"
             source="ACSR 1033.5 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Curlew" diameter="31.62 mm" resistance="0.05413 ohm/km"
             core-diameter="10.54 mm" outer-strands="24" strand-diameter="3.51 mm"
             source="ACSR 1033.5 kcmil, 54/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Bluejay" diameter="31.95 mm" resistance="0.05085 ohm/km"
             core-diameter="7.99 mm" outer-strands="21" strand-diameter="3.99 mm"
             source="ACSR 1113 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Finch" diameter="32.82 mm" resistance="0.05052 ohm/km"
             core-diameter="10.94 mm" outer-strands="24" strand-diameter="3.65 mm"
             source="ACSR 1113 kcmil, 54/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Bunting" diameter="33.07 mm" resistance="0.04724 ohm/km"
             core-diameter="8.27 mm" outer-strands="21" strand-diameter="4.13 mm"
             source="ACSR 1192.5 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Grackle" diameter="33.96 mm" resistance="0.04724 ohm/km"
             core-diameter="11.32 mm" outer-strands="24" strand-diameter="3.77 mm"
             source="ACSR 1192.5 kcmil, 54/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Bittern" diameter="34.16 mm" resistance="0.04429 ohm/km"
             core-diameter="8.541 mm" outer-strands="21" strand-diameter="4.27 mm"
             source="ACSR 1272 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Pheasant" diameter="35.08 mm" resistance="0.04429 ohm/km"
             core-diameter="11.7 mm" outer-strands="24" strand-diameter="3.90 mm"
             source="ACSR 1272 kcmil, 54/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Dipper" diameter="35.2 mm" resistance="0.04167 ohm/km"
             core-diameter="8.804 mm" outer-strands="21" strand-diameter="4.40 mm"
             source="ACSR 1351.5 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Martin" diameter="36.17 mm" resistance="0.04167 ohm/km"
             core-diameter="12.05 mm" outer-strands="24" strand-diameter="4.02 mm"
             source="ACSR 1351.5 kcmil, 54/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Bobolink" diameter="36.25 mm" resistance="0.03937 ohm/km"
             core-diameter="9.059 mm" outer-strands="21" strand-diameter="4.53 mm"
             source="ACSR 1431 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Lapwing" diameter="38.2 mm" resistance="0.03543 ohm/km"
             core-diameter="9.549 mm" outer-strands="21" strand-diameter="4.77 mm"
             source="ACSR 1590 kcmil, 45/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Falcon" diameter="39.22 mm" resistance="0.03543 ohm/km"
             core-diameter="13.08 mm" outer-strands="24" strand-diameter="4.36 mm"
             source="ACSR 1590 kcmil, 54/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Chukar" diameter="40.69 mm" resistance="0.03182 ohm/km"
             core-diameter="11.09 mm" outer-strands="30" strand-diameter="3.70 mm"
             source="ACSR 1780 kcmil, 84/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Bluebird" diameter="44.75 mm" resistance="0.02628 ohm/km"
             core-diameter="12.21 mm" outer-strands="30" strand-diameter="4.07 mm"
             source="ACSR 2156 kcmil, 84/19 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Kiwi" diameter="44.07 mm" resistance="0.02628 ohm/km"
             core-diameter="8.814 mm" outer-strands="27" strand-diameter="4.41 mm"
             source="ACSR 2167 kcmil, 72/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Grouse" diameter="9.322 mm" resistance="0.6775 ohm/km"
             core-diameter="4.234 mm" outer-strands="8" strand-diameter="2.54 mm"
             source="ACSR 80 kcmil, 8/1 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Petrel" diameter="11.71 mm" resistance="0.5194 ohm/km"
             core-diameter="7.018 mm" outer-strands="12" strand-diameter="2.34 mm"
             source="ACSR 101.8 kcmil, 12/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Minorca" diameter="12.22 mm" resistance="0.477 ohm/km"
             core-diameter="7.322 mm" outer-strands="12" strand-diameter="2.44 mm"
             source="ACSR 110.8 kcmil, 12/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Leghorn" diameter="13.46 mm" resistance="0.3927 ohm/km"
             core-diameter="8.07 mm" outer-strands="12" strand-diameter="2.69 mm"
             source="ACSR 134.6 kcmil, 12/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Guinea" diameter="14.63 mm" resistance="0.3327 ohm/km"
             core-diameter="8.771 mm" outer-strands="12" strand-diameter="2.92 mm"
             source="ACSR 159 kcmil, 12/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Dotterel" diameter="15.42 mm" resistance="0.2989 ohm/km"
             core-diameter="9.252 mm" outer-strands="12" strand-diameter="3.08 mm"
             source="ACSR 176.9 kcmil, 12/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Dorking" diameter="16.03 mm" resistance="0.2772 ohm/km"
             core-diameter="9.608 mm" outer-strands="12" strand-diameter="3.20 mm"
             source="ACSR 190.8 kcmil, 12/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>
  <conductor id="Cochin" diameter="16.87 mm" resistance="0.2503 ohm/km"
             core-diameter="10.11 mm" outer-strands="12" strand-diameter="3.37 mm"
             source="ACSR 211.3 kcmil, 12/7 strands. Diameter and resistance from a public copy of Southwire's table; strands typical"/>

  <!-- British ACSR. -->
  <conductor id="Mole" diameter="4.5 mm" resistance="2.703 ohm/km"
             core-diameter="1.5 mm" outer-strands="6" strand-diameter="1.50 mm"
             source="ACSR 11-AL1/2-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Squirrel" diameter="6.33 mm" resistance="1.366 ohm/km"
             core-diameter="2.11 mm" outer-strands="6" strand-diameter="2.11 mm"
             source="ACSR 21-AL1/3-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Gopher" diameter="7.08 mm" resistance="1.092 ohm/km"
             core-diameter="2.36 mm" outer-strands="6" strand-diameter="2.36 mm"
             source="ACSR 26-AL1/4-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Weasel" diameter="7.77 mm" resistance="0.9065 ohm/km"
             core-diameter="2.59 mm" outer-strands="6" strand-diameter="2.59 mm"
             source="ACSR 32-AL1/5-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Fox" diameter="8.37 mm" resistance="0.7812 ohm/km"
             core-diameter="2.79 mm" outer-strands="6" strand-diameter="2.79 mm"
             source="ACSR 37-AL1/6-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Ferret" diameter="9 mm" resistance="0.6757 ohm/km"
             core-diameter="3 mm" outer-strands="6" strand-diameter="3.00 mm"
             source="ACSR 42-AL1/7-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Rabbit" diameter="10.1 mm" resistance="0.5419 ohm/km"
             core-diameter="3.35 mm" outer-strands="6" strand-diameter="3.35 mm"
             source="ACSR 53-AL1/9-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Mink" diameter="11 mm" resistance="0.454 ohm/km"
             core-diameter="3.66 mm" outer-strands="6" strand-diameter="3.66 mm"
             source="ACSR 63-AL1/11-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Skunk" diameter="13 mm" resistance="0.4568 ohm/km"
             core-diameter="7.77 mm" outer-strands="12" strand-diameter="2.59 mm"
             source="ACSR 63-AL1/37-ST1A, 12/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Beaver" diameter="12 mm" resistance="0.382 ohm/km"
             core-diameter="3.99 mm" outer-strands="6" strand-diameter="3.99 mm"
             source="ACSR 75-AL1/13-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Horse" diameter="14 mm" resistance="0.3936 ohm/km"
             core-diameter="8.37 mm" outer-strands="12" strand-diameter="2.79 mm"
             source="ACSR 73-AL1/43-ST1A, 12/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Racoon" diameter="12.3 mm" resistance="0.3635 ohm/km"
             core-diameter="4.09 mm" outer-strands="6" strand-diameter="4.09 mm"
             source="ACSR 79-AL1/13-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Otter" diameter="12.7 mm" resistance="0.3415 ohm/km"
             core-diameter="4.22 mm" outer-strands="6" strand-diameter="4.22 mm"
             source="ACSR 84-AL1/14-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Cat" diameter="13.5 mm" resistance="0.3003 ohm/km"
             core-diameter="4.5 mm" outer-strands="6" strand-diameter="4.50 mm"
             source="ACSR 95-AL1/16-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Hare" diameter="14.2 mm" resistance="0.273 ohm/km"
             core-diameter="4.72 mm" outer-strands="6" strand-diameter="4.72 mm"
             source="ACSR 105-AL1/17-ST1A, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Dog" diameter="14.2 mm" resistance="0.2733 ohm/km"
             core-diameter="4.71 mm" outer-strands="6" strand-diameter="4.72 mm"
             source="ACSR 105-AL1/14-ST1A, 6/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Coyote" diameter="15.9 mm" resistance="0.2192 ohm/km"
             core-diameter="5.73 mm" outer-strands="16" strand-diameter="2.54 mm"
             source="ACSR 132-AL1/20-ST1A, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Cougar" diameter="15.3 mm" resistance="0.2188 ohm/km"
             core-diameter="3.05 mm" outer-strands="12" strand-diameter="3.05 mm"
             source="ACSR 132-AL1/7-ST1A, 18/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Tiger" diameter="16.5 mm" resistance="0.2202 ohm/km"
             core-diameter="7.08 mm" outer-strands="18" strand-diameter="2.36 mm"
             source="ACSR 131-AL1/31-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Wolf" diameter="18.1 mm" resistance="0.1829 ohm/km"
             core-diameter="7.77 mm" outer-strands="18" strand-diameter="2.59 mm"
             source="ACSR 158-AL1/37-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Dingo" diameter="16.8 mm" resistance="0.1814 ohm/km"
             core-diameter="3.35 mm" outer-strands="12" strand-diameter="3.35 mm"
             source="ACSR 159-AL1/9-ST1A, 18/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Lynx" diameter="19.5 mm" resistance="0.1576 ohm/km"
             core-diameter="8.37 mm" outer-strands="18" strand-diameter="2.79 mm"
             source="ACSR 183-AL1/43-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Caracal" diameter="18.1 mm" resistance="0.1562 ohm/km"
             core-diameter="3.61 mm" outer-strands="12" strand-diameter="3.61 mm"
             source="ACSR 184-AL1/10-ST1A, 18/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Panther" diameter="21 mm" resistance="0.1363 ohm/km"
             core-diameter="9 mm" outer-strands="18" strand-diameter="3.00 mm"
             source="ACSR 212-AL1/49-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Jaguar" diameter="19.3 mm" resistance="0.1366 ohm/km"
             core-diameter="3.86 mm" outer-strands="12" strand-diameter="3.86 mm"
             source="ACSR 211-AL1/12-ST1A, 18/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Lion" diameter="22.3 mm" resistance="0.1213 ohm/km"
             core-diameter="9.54 mm" outer-strands="18" strand-diameter="3.18 mm"
             source="ACSR 238-AL1/56-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Bear" diameter="23.5 mm" resistance="0.1093 ohm/km"
             core-diameter="10.1 mm" outer-strands="18" strand-diameter="3.35 mm"
             source="ACSR 264-AL1/62-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Goat" diameter="26 mm" resistance="0.0891 ohm/km"
             core-diameter="11.1 mm" outer-strands="18" strand-diameter="3.71 mm"
             source="ACSR 324-AL1/76-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Sheep" diameter="27.9 mm" resistance="0.0771 ohm/km"
             core-diameter="12 mm" outer-strands="18" strand-diameter="3.99 mm"
             source="ACSR 375-AL1/88-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Antelope" diameter="26.7 mm" resistance="0.0773 ohm/km"
             core-diameter="8.91 mm" outer-strands="24" strand-diameter="2.97 mm"
             source="ACSR 374-AL1/48-ST1A, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Bison" diameter="27 mm" resistance="0.0758 ohm/km"
             core-diameter="9 mm" outer-strands="24" strand-diameter="3.00 mm"
             source="ACSR 382-AL1/49-ST1A, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Deer" diameter="29.9 mm" resistance="0.0673 ohm/km"
             core-diameter="12.8 mm" outer-strands="18" strand-diameter="4.27 mm"
             source="ACSR 430-AL1/100-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Zebra" diameter="28.6 mm" resistance="0.0674 ohm/km"
             core-diameter="9.54 mm" outer-strands="24" strand-diameter="3.18 mm"
             source="ACSR 429-AL1/56-ST1A, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Elk" diameter="31.5 mm" resistance="0.0606 ohm/km"
             core-diameter="13.5 mm" outer-strands="18" strand-diameter="4.50 mm"
             source="ACSR 477-AL1/111-ST1A, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Camel" diameter="30.2 mm" resistance="0.0608 ohm/km"
             core-diameter="10.1 mm" outer-strands="24" strand-diameter="3.35 mm"
             source="ACSR 476-AL1/62-ST1A, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="Moose" diameter="31.8 mm" resistance="0.0547 ohm/km"
             core-diameter="10.6 mm" outer-strands="24" strand-diameter="3.53 mm"
             source="ACSR 528-AL1/69-ST1A, 54/7 strands. From a public copy of the table in EN 50182"/>

  <!-- ACSR of EN 50182: German sizes, then Spanish ones. -->
  <conductor id="48-AL1/8-ST1A" diameter="9.6 mm" resistance="0.5939 ohm/km"
             core-diameter="3.2 mm" outer-strands="6" strand-diameter="3.20 mm"
             source="ACSR Al/St 50/8, 6/1 strands. From a public copy of the table in EN 50182"/>
  <conductor id="51-AL1/30-ST1A" diameter="11.7 mm" resistance="0.5644 ohm/km"
             core-diameter="6.99 mm" outer-strands="12" strand-diameter="2.33 mm"
             source="ACSR Al/St 50/30, 12/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="70-AL1/11-ST1A" diameter="11.7 mm" resistance="0.4132 ohm/km"
             core-diameter="4.32 mm" outer-strands="16" strand-diameter="1.85 mm"
             source="ACSR Al/St 70/12, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="94-AL1/15-ST1A" diameter="13.6 mm" resistance="0.306 ohm/km"
             core-diameter="5.01 mm" outer-strands="16" strand-diameter="2.15 mm"
             source="ACSR Al/St 95/15, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="97-AL1/56-ST1A" diameter="16 mm" resistance="0.2992 ohm/km"
             core-diameter="9.6 mm" outer-strands="12" strand-diameter="3.20 mm"
             source="ACSR Al/St 95/55, 12/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="122-AL1/20-ST1A" diameter="15.5 mm" resistance="0.2376 ohm/km"
             core-diameter="5.7 mm" outer-strands="16" strand-diameter="2.44 mm"
             source="ACSR Al/St 120/20, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="122-AL1/71-ST1A" diameter="18 mm" resistance="0.2364 ohm/km"
             core-diameter="10.8 mm" outer-strands="12" strand-diameter="3.60 mm"
             source="ACSR Al/St 120/70, 12/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="128-AL1/30-ST1A" diameter="16.3 mm" resistance="0.226 ohm/km"
             core-diameter="6.99 mm" outer-strands="18" strand-diameter="2.33 mm"
             source="ACSR Al/St 125/30, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="149-AL1/24-ST1A" diameter="17.1 mm" resistance="0.194 ohm/km"
             core-diameter="6.3 mm" outer-strands="16" strand-diameter="2.70 mm"
             source="ACSR Al/St 150/25, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="172-AL1/40-ST1A" diameter="18.9 mm" resistance="0.1683 ohm/km"
             core-diameter="8.1 mm" outer-strands="18" strand-diameter="2.70 mm"
             source="ACSR Al/St 170/40, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="184-AL1/30-ST1A" diameter="19 mm" resistance="0.1571 ohm/km"
             core-diameter="6.99 mm" outer-strands="16" strand-diameter="3.00 mm"
             source="ACSR Al/St 185/30, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="209-AL1/34-ST1A" diameter="20.3 mm" resistance="0.1381 ohm/km"
             core-diameter="7.47 mm" outer-strands="16" strand-diameter="3.20 mm"
             source="ACSR Al/St 210/35, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="212-AL1/49-ST1A" diameter="21 mm" resistance="0.1363 ohm/km"
             core-diameter="9 mm" outer-strands="18" strand-diameter="3.00 mm"
             source="ACSR Al/St 210/50, 30/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="231-AL1/30-ST1A" diameter="21 mm" resistance="0.125 ohm/km"
             core-diameter="6.99 mm" outer-strands="15" strand-diameter="3.50 mm"
             source="ACSR Al/St 230/30, 24/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="243-AL1/39-ST1A" diameter="21.8 mm" resistance="0.1188 ohm/km"
             core-diameter="8.04 mm" outer-strands="16" strand-diameter="3.45 mm"
             source="ACSR Al/St 240/40, 26/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="264-AL1/34-ST1A" diameter="22.4 mm" resistance="0.1095 ohm/km"
             core-diameter="7.47 mm" outer-strands="15" strand-diameter="3.74 mm"
             source="ACSR Al/St 265/35, 24/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="339-AL1/30-ST1A" diameter="25 mm" resistance="0.0852 ohm/km"
             core-diameter="6.99 mm" outer-strands="22" strand-diameter="3.00 mm"
             source="ACSR Al/St 340/30, 48/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="382-AL1/49-ST1A" diameter="27 mm" resistance="0.0758 ohm/km"
             core-diameter="9 mm" outer-strands="24" strand-diameter="3.00 mm"
             source="ACSR Al/St 380/50, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="386-AL1/34-ST1A" diameter="26.7 mm" resistance="0.0749 ohm/km"
             core-diameter="7.47 mm" outer-strands="22" strand-diameter="3.20 mm"
             source="ACSR Al/St 385/35, 48/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="434-AL1/56-ST1A" diameter="28.8 mm" resistance="0.0666 ohm/km"
             core-diameter="9.6 mm" outer-strands="24" strand-diameter="3.20 mm"
             source="ACSR Al/St 435/55, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="449-AL1/39-ST1A" diameter="28.7 mm" resistance="0.0644 ohm/km"
             core-diameter="8.04 mm" outer-strands="22" strand-diameter="3.45 mm"
             source="ACSR Al/St 450/40, 48/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="490-AL1/64-ST1A" diameter="30.6 mm" resistance="0.059 ohm/km"
             core-diameter="10.2 mm" outer-strands="24" strand-diameter="3.40 mm"
             source="ACSR Al/St 490/65, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="494-AL1/34-ST1A" diameter="29.9 mm" resistance="0.0584 ohm/km"
             core-diameter="7.47 mm" outer-strands="21" strand-diameter="3.74 mm"
             source="ACSR Al/St 495/35, 45/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="550-AL1/71-ST1A" diameter="32.4 mm" resistance="0.0526 ohm/km"
             core-diameter="10.8 mm" outer-strands="24" strand-diameter="3.60 mm"
             source="ACSR Al/St 550/70, 54/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="562-AL1/49-ST1A" diameter="32.2 mm" resistance="0.0515 ohm/km"
             core-diameter="9 mm" outer-strands="22" strand-diameter="3.86 mm"
             source="ACSR Al/St 560/50, 48/7 strands. From a public copy of the table in EN 50182"/>
  <conductor id="27-AL1/4-ST1A" diameter="7.14 mm" resistance="1.074 ohm/km"
             core-diameter="2.38 mm" outer-strands="6" strand-diameter="2.38 mm"
             source="ACSR LA 30, 6/1 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="47-AL1/8-ST1A" diameter="9.45 mm" resistance="0.6129 ohm/km"
             core-diameter="3.15 mm" outer-strands="6" strand-diameter="3.15 mm"
             source="ACSR LA 56, 6/1 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="67-AL1/11-ST1A" diameter="11.3 mm" resistance="0.4256 ohm/km"
             core-diameter="3.78 mm" outer-strands="6" strand-diameter="3.78 mm"
             source="ACSR LA 78, 6/1 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="94-AL1/22-ST1A" diameter="14 mm" resistance="0.3067 ohm/km"
             core-diameter="6 mm" outer-strands="18" strand-diameter="2.00 mm"
             source="ACSR LA 110, 30/7 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="119-AL1/28-ST1A" diameter="15.8 mm" resistance="0.2423 ohm/km"
             core-diameter="6.75 mm" outer-strands="18" strand-diameter="2.25 mm"
             source="ACSR LA 145, 30/7 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="147-AL1/34-ST1A" diameter="17.5 mm" resistance="0.1963 ohm/km"
             core-diameter="7.5 mm" outer-strands="18" strand-diameter="2.50 mm"
             source="ACSR LA 180, 30/7 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="242-AL1/39-ST1A" diameter="21.8 mm" resistance="0.1195 ohm/km"
             core-diameter="8.04 mm" outer-strands="16" strand-diameter="3.44 mm"
             source="ACSR LA 280, 26/7 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="337-AL1/44-ST1A" diameter="25.38 mm" resistance="0.0857 ohm/km"
             core-diameter="8.46 mm" outer-strands="24" strand-diameter="2.82 mm"
             source="ACSR LA 380, 54/7 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="402-AL1/52-ST1A" diameter="27.7 mm" resistance="0.0719 ohm/km"
             core-diameter="9.24 mm" outer-strands="24" strand-diameter="3.08 mm"
             source="ACSR LA 455, 54/7 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="485-AL1/63-ST1A" diameter="30.4 mm" resistance="0.0597 ohm/km"
             core-diameter="10.1 mm" outer-strands="24" strand-diameter="3.38 mm"
             source="ACSR LA 545, 54/7 strands. From the table of the Python package ohmly 0.0.17"/>
  <conductor id="565-AL1/72-ST1A" diameter="32.9 mm" resistance="0.0512 ohm/km"
             core-diameter="11 mm" outer-strands="24" strand-diameter="3.65 mm"
             source="ACSR LA 635, 54/19 strands. From the table of the Python package ohmly 0.0.17"/>

  <!-- ACSR in the sizes of IEC 61089, named by the aluminium's area in mm2 and the stranding. -->
  <conductor id="100-A1/S1A-6/1" diameter="13.82 mm" resistance="0.286 ohm/km"
             core-diameter="4.607 mm" outer-strands="6" strand-diameter="4.61 mm"
             source="ACSR 100 mm2, 6/1 strands. Typical; computed from the size and the stranding"/>
  <conductor id="125-A1/S1A-26/7" diameter="15.67 mm" resistance="0.2311 ohm/km"
             core-diameter="5.773 mm" outer-strands="16" strand-diameter="2.47 mm"
             source="ACSR 125 mm2, 26/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="160-A1/S1A-26/7" diameter="17.73 mm" resistance="0.1805 ohm/km"
             core-diameter="6.532 mm" outer-strands="16" strand-diameter="2.80 mm"
             source="ACSR 160 mm2, 26/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="200-A1/S1A-26/7" diameter="19.82 mm" resistance="0.1444 ohm/km"
             core-diameter="7.303 mm" outer-strands="16" strand-diameter="3.13 mm"
             source="ACSR 200 mm2, 26/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="250-A1/S1A-26/7" diameter="22.16 mm" resistance="0.1155 ohm/km"
             core-diameter="8.164 mm" outer-strands="16" strand-diameter="3.50 mm"
             source="ACSR 250 mm2, 26/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="315-A1/S1A-45/7" diameter="23.88 mm" resistance="0.0917 ohm/km"
             core-diameter="5.971 mm" outer-strands="21" strand-diameter="2.99 mm"
             source="ACSR 315 mm2, 45/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="315-A1/S1A-26/7" diameter="24.87 mm" resistance="0.0917 ohm/km"
             core-diameter="9.165 mm" outer-strands="16" strand-diameter="3.93 mm"
             source="ACSR 315 mm2, 26/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="400-A1/S1A-45/7" diameter="26.91 mm" resistance="0.07221 ohm/km"
             core-diameter="6.729 mm" outer-strands="21" strand-diameter="3.36 mm"
             source="ACSR 400 mm2, 45/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="400-A1/S1A-54/7" diameter="27.64 mm" resistance="0.07221 ohm/km"
             core-diameter="9.213 mm" outer-strands="24" strand-diameter="3.07 mm"
             source="ACSR 400 mm2, 54/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="450-A1/S1A-45/7" diameter="28.55 mm" resistance="0.06419 ohm/km"
             core-diameter="7.137 mm" outer-strands="21" strand-diameter="3.57 mm"
             source="ACSR 450 mm2, 45/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="450-A1/S1A-54/7" diameter="29.32 mm" resistance="0.06419 ohm/km"
             core-diameter="9.772 mm" outer-strands="24" strand-diameter="3.26 mm"
             source="ACSR 450 mm2, 54/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="500-A1/S1A-45/7" diameter="30.09 mm" resistance="0.05777 ohm/km"
             core-diameter="7.523 mm" outer-strands="21" strand-diameter="3.76 mm"
             source="ACSR 500 mm2, 45/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="500-A1/S1A-54/7" diameter="30.9 mm" resistance="0.05777 ohm/km"
             core-diameter="10.3 mm" outer-strands="24" strand-diameter="3.43 mm"
             source="ACSR 500 mm2, 54/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="560-A1/S1A-45/7" diameter="31.84 mm" resistance="0.05158 ohm/km"
             core-diameter="7.961 mm" outer-strands="21" strand-diameter="3.98 mm"
             source="ACSR 560 mm2, 45/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="560-A1/S1A-54/19" diameter="32.7 mm" resistance="0.05183 ohm/km"
             core-diameter="10.9 mm" outer-strands="24" strand-diameter="3.63 mm"
             source="ACSR 560 mm2, 54/19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="630-A1/S1A-45/7" diameter="33.78 mm" resistance="0.04585 ohm/km"
             core-diameter="8.444 mm" outer-strands="21" strand-diameter="4.22 mm"
             source="ACSR 630 mm2, 45/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="630-A1/S1A-54/19" diameter="34.69 mm" resistance="0.04607 ohm/km"
             core-diameter="11.56 mm" outer-strands="24" strand-diameter="3.85 mm"
             source="ACSR 630 mm2, 54/19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="710-A1/S1A-45/7" diameter="35.86 mm" resistance="0.04068 ohm/km"
             core-diameter="8.965 mm" outer-strands="21" strand-diameter="4.48 mm"
             source="ACSR 710 mm2, 45/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="710-A1/S1A-54/19" diameter="36.82 mm" resistance="0.04088 ohm/km"
             core-diameter="12.27 mm" outer-strands="24" strand-diameter="4.09 mm"
             source="ACSR 710 mm2, 54/19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="800-A1/S1A-72/7" diameter="37.61 mm" resistance="0.03628 ohm/km"
             core-diameter="7.523 mm" outer-strands="27" strand-diameter="3.76 mm"
             source="ACSR 800 mm2, 72/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="800-A1/S1A-54/19" diameter="39.09 mm" resistance="0.03628 ohm/km"
             core-diameter="13.03 mm" outer-strands="24" strand-diameter="4.34 mm"
             source="ACSR 800 mm2, 54/19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="900-A1/S1A-72/7" diameter="39.89 mm" resistance="0.03225 ohm/km"
             core-diameter="7.979 mm" outer-strands="27" strand-diameter="3.99 mm"
             source="ACSR 900 mm2, 72/7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="1000-A1/S1A-72/7" diameter="42.05 mm" resistance="0.02903 ohm/km"
             core-diameter="8.411 mm" outer-strands="27" strand-diameter="4.21 mm"
             source="ACSR 1000 mm2, 72/7 strands. Typical; computed from the size and the stranding"/>

  <!-- All aluminium alloy (AAAC): British, French and North American sizes. -->
  <conductor id="Hazel" material="aluminium-alloy" diameter="9.9 mm" resistance="0.5499 ohm/km"
             outer-strands="6" strand-diameter="3.30 mm"
             source="AAAC 60 mm2, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Oak" material="aluminium-alloy" diameter="13.95 mm" resistance="0.2769 ohm/km"
             outer-strands="6" strand-diameter="4.65 mm"
             source="AAAC 119 mm2, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Mulberry" material="aluminium-alloy" diameter="15.9 mm" resistance="0.2194 ohm/km"
             outer-strands="12" strand-diameter="3.18 mm"
             source="AAAC 151 mm2, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Ash" material="aluminium-alloy" diameter="17.4 mm" resistance="0.1832 ohm/km"
             outer-strands="12" strand-diameter="3.48 mm"
             source="AAAC 181 mm2, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Elm" material="aluminium-alloy" diameter="18.8 mm" resistance="0.157 ohm/km"
             outer-strands="12" strand-diameter="3.76 mm"
             source="AAAC 211 mm2, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Poplar" material="aluminium-alloy" diameter="20.09 mm" resistance="0.1386 ohm/km"
             outer-strands="18" strand-diameter="2.87 mm"
             source="AAAC 239 mm2, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Sycamore" material="aluminium-alloy" diameter="22.61 mm" resistance="0.1094 ohm/km"
             outer-strands="18" strand-diameter="3.23 mm"
             source="AAAC 303 mm2, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Upas" material="aluminium-alloy" diameter="24.71 mm" resistance="0.09163 ohm/km"
             outer-strands="18" strand-diameter="3.53 mm"
             source="AAAC 362 mm2, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Yew" material="aluminium-alloy" diameter="28.42 mm" resistance="0.06927 ohm/km"
             outer-strands="18" strand-diameter="4.06 mm"
             source="AAAC 479 mm2, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Totara" material="aluminium-alloy" diameter="28.98 mm" resistance="0.06662 ohm/km"
             outer-strands="18" strand-diameter="4.14 mm"
             source="AAAC 498 mm2, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Rubus" material="aluminium-alloy" diameter="31.5 mm" resistance="0.05665 ohm/km"
             outer-strands="24" strand-diameter="3.50 mm"
             source="AAAC 587 mm2, 61 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Sorbus" material="aluminium-alloy" diameter="33.39 mm" resistance="0.05042 ohm/km"
             outer-strands="24" strand-diameter="3.71 mm"
             source="AAAC 659 mm2, 61 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Araucaria" material="aluminium-alloy" diameter="37.26 mm" resistance="0.04049 ohm/km"
             outer-strands="24" strand-diameter="4.14 mm"
             source="AAAC 821 mm2, 61 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Redwood" material="aluminium-alloy" diameter="41.04 mm" resistance="0.03337 ohm/km"
             outer-strands="24" strand-diameter="4.56 mm"
             source="AAAC 996 mm2, 61 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Aster 148" material="aluminium-alloy" diameter="15.75 mm" resistance="0.2236 ohm/km"
             outer-strands="12" strand-diameter="3.15 mm"
             source="AAAC 148 mm2, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Aster 228" material="aluminium-alloy" diameter="19.6 mm" resistance="0.1456 ohm/km"
             outer-strands="18" strand-diameter="2.80 mm"
             source="AAAC 228 mm2, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Aster 366" material="aluminium-alloy" diameter="24.85 mm" resistance="0.0906 ohm/km"
             outer-strands="18" strand-diameter="3.55 mm"
             source="AAAC 366 mm2, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Aster 570" material="aluminium-alloy" diameter="31.05 mm" resistance="0.0583 ohm/km"
             outer-strands="24" strand-diameter="3.45 mm"
             source="AAAC 570 mm2, 61 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Azusa" material="aluminium-alloy" diameter="10.11 mm" resistance="0.5319 ohm/km"
             outer-strands="6" strand-diameter="3.37 mm"
             source="AAAC 123.3 kcmil, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alliance" material="aluminium-alloy" diameter="14.31 mm" resistance="0.2656 ohm/km"
             outer-strands="6" strand-diameter="4.77 mm"
             source="AAAC 246.9 kcmil, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Butte" material="aluminium-alloy" diameter="16.3 mm" resistance="0.2109 ohm/km"
             outer-strands="12" strand-diameter="3.26 mm"
             source="AAAC 312.8 kcmil, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Canton" material="aluminium-alloy" diameter="18.3 mm" resistance="0.1672 ohm/km"
             outer-strands="12" strand-diameter="3.66 mm"
             source="AAAC 394.5 kcmil, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Cairo" material="aluminium-alloy" diameter="19.88 mm" resistance="0.1418 ohm/km"
             outer-strands="12" strand-diameter="3.98 mm"
             source="AAAC 465.4 kcmil, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Darien" material="aluminium-alloy" diameter="21.79 mm" resistance="0.1179 ohm/km"
             outer-strands="12" strand-diameter="4.36 mm"
             source="AAAC 559.5 kcmil, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Elgin" material="aluminium-alloy" diameter="23.53 mm" resistance="0.1011 ohm/km"
             outer-strands="12" strand-diameter="4.71 mm"
             source="AAAC 652.4 kcmil, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Flint" material="aluminium-alloy" diameter="25.16 mm" resistance="0.08924 ohm/km"
             outer-strands="18" strand-diameter="3.59 mm"
             source="AAAC 740.8 kcmil, 37 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Greeley" material="aluminium-alloy" diameter="28.15 mm" resistance="0.0713 ohm/km"
             outer-strands="18" strand-diameter="4.02 mm"
             source="AAAC 927.2 kcmil, 37 strands. Typical; computed from the size and the stranding"/>

  <!-- Shield wires. -->
  <conductor id="EHS 5/16" material="steel" diameter="7.925 mm" resistance="5.276 ohm/km"
             outer-strands="6" strand-diameter="2.64 mm"
             source="Galvanised steel shield wire of 5/16 inch, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="EHS 3/8" material="steel" diameter="9.144 mm" resistance="3.963 ohm/km"
             outer-strands="6" strand-diameter="3.05 mm"
             source="Galvanised steel shield wire of 3/8 inch, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="EHS 7/16" material="steel" diameter="11.05 mm" resistance="2.714 ohm/km"
             outer-strands="6" strand-diameter="3.68 mm"
             source="Galvanised steel shield wire of 7/16 inch, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="EHS 1/2" material="steel" diameter="12.57 mm" resistance="2.096 ohm/km"
             outer-strands="6" strand-diameter="4.19 mm"
             source="Galvanised steel shield wire of 1/2 inch, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 7 No. 10" material="aluminium-clad-steel" diameter="7.765 mm" resistance="2.33 ohm/km"
             outer-strands="6" strand-diameter="2.59 mm"
             source="Aluminium-clad steel shield wire, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 7 No. 9" material="aluminium-clad-steel" diameter="8.719 mm" resistance="1.848 ohm/km"
             outer-strands="6" strand-diameter="2.91 mm"
             source="Aluminium-clad steel shield wire, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 7 No. 8" material="aluminium-clad-steel" diameter="9.791 mm" resistance="1.465 ohm/km"
             outer-strands="6" strand-diameter="3.26 mm"
             source="Aluminium-clad steel shield wire, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 7 No. 7" material="aluminium-clad-steel" diameter="10.99 mm" resistance="1.162 ohm/km"
             outer-strands="6" strand-diameter="3.66 mm"
             source="Aluminium-clad steel shield wire, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 7 No. 6" material="aluminium-clad-steel" diameter="12.35 mm" resistance="0.9217 ohm/km"
             outer-strands="6" strand-diameter="4.12 mm"
             source="Aluminium-clad steel shield wire, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 7 No. 5" material="aluminium-clad-steel" diameter="13.86 mm" resistance="0.7309 ohm/km"
             outer-strands="6" strand-diameter="4.62 mm"
             source="Aluminium-clad steel shield wire, 7 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 19 No. 10" material="aluminium-clad-steel" diameter="12.94 mm" resistance="0.8636 ohm/km"
             outer-strands="12" strand-diameter="2.59 mm"
             source="Aluminium-clad steel shield wire, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 19 No. 9" material="aluminium-clad-steel" diameter="14.53 mm" resistance="0.6849 ohm/km"
             outer-strands="12" strand-diameter="2.91 mm"
             source="Aluminium-clad steel shield wire, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="Alumoweld 19 No. 8" material="aluminium-clad-steel" diameter="16.32 mm" resistance="0.5431 ohm/km"
             outer-strands="12" strand-diameter="3.26 mm"
             source="Aluminium-clad steel shield wire, 19 strands. Typical; computed from the size and the stranding"/>
  <conductor id="OPGW 10.5 mm" material="aluminium-clad-steel" diameter="10.5 mm" resistance="1.49 ohm/km"
             core-diameter="3.5 mm" outer-strands="6" strand-diameter="3.50 mm"
             source="Optical shield wire, 6 strands of clad steel on a tube. Typical; all figures unverified"/>
  <conductor id="OPGW 12.5 mm" material="steel-aluminium" diameter="12.5 mm" resistance="0.4742 ohm/km"
             core-diameter="7.5 mm" outer-strands="12" strand-diameter="2.50 mm" resistivity="3.25e-8 ohm*m"
             source="Optical shield wire, 12/6 strands: alloy on clad steel. Typical; all figures unverified"/>
  <conductor id="OPGW 15 mm" material="steel-aluminium" diameter="15 mm" resistance="0.3293 ohm/km"
             core-diameter="9 mm" outer-strands="12" strand-diameter="3.00 mm" resistivity="3.25e-8 ohm*m"
             source="Optical shield wire, 12/6 strands: alloy on clad steel. Typical; all figures unverified"/>
  <conductor id="OPGW 18 mm" material="steel-aluminium" diameter="18 mm" resistance="0.2287 ohm/km"
             core-diameter="10.8 mm" outer-strands="12" strand-diameter="3.60 mm" resistivity="3.25e-8 ohm*m"
             source="Optical shield wire, 12/6 strands: alloy on clad steel. Typical; all figures unverified"/>
</catalog>
