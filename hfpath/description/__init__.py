"""From XML or Python objects to a checked ``Path``, and changes to it by address.

The elements are in ``elements/``, and ``resolution.py`` turns them into the resolved path.
``library.py`` finds definitions by id, and ``entry_search.py`` is the one search of the catalogue.
``american_words.py`` turns American names into the format's own.

``addresses.py`` finds what any spelling of an address means, and ``changes.py`` applies it. A
value for one part of a component, or for a nameplate figure at one place, is no attribute. It is
kept as a ``<set>`` of the path, and is applied after all attributes, to the definition or to the
one element that uses it (``part_addresses.py``). ``parameters.py`` lists every number under its
plainest address. It keeps no table of defaults: a ``Tag`` notes the ones that its reader used.

A tower schedule is read in steps. ``map_files.py`` makes points of GeoJSON, KML and GPX, and these
become a table like any other. ``schedule_headings.py`` says what a heading means,
``schedule_cells.py`` finds the separator, rows and values, and ``survey_positions.py`` reads
stations and degrees. ``schedule_table.py`` makes the spans, which ``tower_order.py`` sorts and
checks. None of them knows the catalogue: ``elements/line_spans.py`` looks the towers up.
"""

# The grammar needs the class of every element, and the roots import them all.
import hfpath.description.roots  # noqa: F401

__all__: list[str] = []
