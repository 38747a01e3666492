<?xml version="1.0" encoding="UTF-8"?>
<catalog version="1">
  <conductor id="AC 70/11" diameter="11.4 mm" resistance="0.422 ohm/km"
             core-diameter="3.8 mm" outer-strands="6" strand-diameter="3.80 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 95/16" diameter="13.5 mm" resistance="0.301 ohm/km"
             core-diameter="4.5 mm" outer-strands="6" strand-diameter="4.50 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 120/19" diameter="15.2 mm" resistance="0.244 ohm/km"
             core-diameter="5.6 mm" outer-strands="16" strand-diameter="2.40 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 150/24" diameter="17.1 mm" resistance="0.204 ohm/km"
             core-diameter="6.3 mm" outer-strands="16" strand-diameter="2.70 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 185/29" diameter="18.8 mm" resistance="0.159 ohm/km"
             core-diameter="6.9 mm" outer-strands="16" strand-diameter="2.98 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 185/43" diameter="19.6 mm" resistance="0.156 ohm/km"
             core-diameter="8.4 mm" outer-strands="18" strand-diameter="2.80 mm"
             source="Typical; all figures unverified"/>
  <conductor id="AC 240/32" diameter="21.6 mm" resistance="0.118 ohm/km"
             core-diameter="7.2 mm" outer-strands="15" strand-diameter="3.60 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 300/39" diameter="24.0 mm" resistance="0.096 ohm/km"
             core-diameter="8.0 mm" outer-strands="15" strand-diameter="4.00 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 330/43" diameter="25.2 mm" resistance="0.087 ohm/km"
             core-diameter="8.4 mm" outer-strands="24" strand-diameter="2.80 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 400/51" diameter="27.5 mm" resistance="0.073 ohm/km"
             core-diameter="9.2 mm" outer-strands="24" strand-diameter="3.05 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="AC 500/64" diameter="30.6 mm" resistance="0.058 ohm/km"
             core-diameter="10.2 mm" outer-strands="24" strand-diameter="3.40 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Hawk" diameter="21.8 mm" resistance="0.117 ohm/km"
             core-diameter="8.0 mm" outer-strands="16" strand-diameter="3.44 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Drake" diameter="28.1 mm" resistance="0.0702 ohm/km"
             core-diameter="10.4 mm" outer-strands="16" strand-diameter="4.44 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Rail" diameter="29.6 mm" resistance="0.0591 ohm/km"
             core-diameter="7.4 mm" outer-strands="21" strand-diameter="3.70 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>
  <conductor id="Cardinal" diameter="30.4 mm" resistance="0.0587 ohm/km"
             core-diameter="10.1 mm" outer-strands="24" strand-diameter="3.38 mm"
             source="Diameter and resistance from public secondary tables; core and strands unverified"/>

  <conductor id="AC 70/72" diameter="15.4 mm" resistance="0.42 ohm/km"
             core-diameter="11.0 mm" outer-strands="18" strand-diameter="2.20 mm"
             source="Typical conducting ground wire; all figures unverified"/>
  <conductor id="Steel 35" material="steel" diameter="7.8 mm" outer-strands="6" strand-diameter="2.6 mm"
             source="Typical steel ground wire; all figures unverified"/>
  <conductor id="Steel 50" material="steel" diameter="9.1 mm" outer-strands="12" strand-diameter="1.8 mm"
             source="Typical steel ground wire; all figures unverified"/>
  <conductor id="Steel 70" material="steel" diameter="11.0 mm" outer-strands="12" strand-diameter="2.2 mm"
             source="Typical steel ground wire; all figures unverified"/>
</catalog>
