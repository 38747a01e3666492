"""Inside the circuit: level sheets, the stress on each part, power flow and standing waves.

A level sheet follows the shortest route through the circuit's parts, and is read at their pins
(``level_points.py``).
"""
