"""Conductors, towers and lines from the files of OpenDSS, PSCAD and RTDS.

This package reads other programs' files into ``LineData``, in SI units. ``DescriptionDraft`` makes
the same tags of that as the XML reader does, so imported data gets the same checks.
"""
