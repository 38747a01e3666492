<!-- A channel on each circuit of one line. They run opposite ways, so each receiver has the other's
     transmitter beside it. Neither has its frequencies yet. -->
<path version="1" name="Two channels">
  <sweep start="100 kHz" stop="200 kHz" points="401"/>
  <line from="west" to="east" tower="220 kV double circuit" length="40 km" earth="100 ohm*m"/>
  <station at="west" capacitance="5 nF"/>
  <station at="east" capacitance="5 nF"/>
  <coupling name="west 1" at="west" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"/>
  <coupling name="east 1" at="east" wires="B" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"/>
  <coupling name="west 2" at="west" wires="B2" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"/>
  <coupling name="east 2" at="east" wires="B2" trap="VZ 630-0.5/100-200" filter="FPU 6400/65-800"/>
  <channel name="speech 1" sender="west 1" receivers="east 1" power="10 W" width="4 kHz"
           noise-basis="computed"/>
  <channel name="speech 2" sender="east 2" receivers="west 2" power="10 W" width="4 kHz"
           noise-basis="computed"/>
</path>
