"""Charts, and their drawing as figures and as SVG.

Every plot is a ``Chart``. ``channel_bands.py`` gives the channels' bands for any chart over
frequency.
"""
