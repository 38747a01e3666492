"""The resolved path as frozen dataclasses, and the physics of lines and equipment, in SI.

All walks over a path are in ``topology.py``, and the one rule for a wire's phase of the mains is
in ``mains_phases.py``.

A line's ``tower`` and ``earth`` are those of its mean span if it has a schedule, and its ``order``
holds only at its start. Whatever depends on one point of the line, such as the weights of mode 1
at an end, asks ``surveyed.line_at`` and then ``layout.medium_at``.
"""

__all__: list[str] = []
