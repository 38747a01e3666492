<?xml version="1.0" encoding="UTF-8"?>
<catalog version="1">
  <!-- A wire screen is given as a copper tube of the same cross-section. -->
  <cable-type id="35 kV XLPE 240" voltage="35 kV"
              core-diameter="18.2 mm" core-material="aluminium"
              inner-semiconductor="0.6 mm" outer-semiconductor="0.6 mm"
              insulation="8.5 mm" permittivity="2.3" loss-tangent="0.0004"
              sheath="0.2 mm" sheath-material="copper" jacket="2.5 mm"
              source="Typical; all figures unverified"/>
  <cable-type id="110 kV XLPE 630" voltage="110 kV"
              core-diameter="30 mm" core-material="copper"
              inner-semiconductor="1.2 mm" outer-semiconductor="1.2 mm"
              insulation="16 mm" permittivity="2.3" loss-tangent="0.0004"
              sheath="0.45 mm" sheath-material="copper" jacket="4 mm"
              source="Typical; all figures unverified"/>
  <cable-type id="110 kV oil-filled 270" voltage="110 kV"
              core-diameter="23.5 mm" core-bore="12 mm" core-material="copper"
              inner-semiconductor="0.4 mm" outer-semiconductor="0.4 mm"
              insulation="10 mm" insulation-material="oil-paper" permittivity="3.5" loss-tangent="0.0174"
              sheath="3 mm" sheath-material="lead" jacket="4 mm"
              source="Loss tangent from the EMTP Theory Book, figure 5.7; the rest is typical and unverified"/>
  <cable-type id="220 kV XLPE 1000" voltage="220 kV"
              core-diameter="38.5 mm" core-material="copper"
              inner-semiconductor="1.5 mm" outer-semiconductor="1.4 mm"
              insulation="23 mm" permittivity="2.3" loss-tangent="0.0004"
              sheath="0.65 mm" sheath-material="copper" jacket="5 mm"
              source="Typical; all figures unverified"/>
  <cable-type id="330 kV XLPE 1600" voltage="330 kV"
              core-diameter="49 mm" core-material="copper"
              inner-semiconductor="1.7 mm" outer-semiconductor="1.5 mm"
              insulation="26 mm" permittivity="2.3" loss-tangent="0.0004"
              sheath="2 mm" sheath-material="aluminium" jacket="5.5 mm"
              source="Typical; all figures unverified"/>
  <cable-type id="500 kV XLPE 2500" voltage="500 kV"
              core-diameter="62 mm" core-material="copper"
              inner-semiconductor="2 mm" outer-semiconductor="1.7 mm"
              insulation="30 mm" permittivity="2.3" loss-tangent="0.0004"
              sheath="2.5 mm" sheath-material="aluminium" jacket="6 mm"
              source="Typical; all figures unverified"/>
</catalog>
