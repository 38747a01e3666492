"""The unknowns of a path, fitted to measured curves. Nothing here knows of faults.

All that is not a line is solved once, as a multiport, and the lengths are then scanned and
descended on it (``fitting.py``). Diagnosis adds a fault's unknowns. Calibration makes each busbar
a port, so that a station's capacitance and resonance are exact there too (``valley_search.py``).
Its last step fits any addresses on the exact circuit, which gives the intervals
(``description_fit.py``). Diagnosis calls that when no fault explains the data.
"""
