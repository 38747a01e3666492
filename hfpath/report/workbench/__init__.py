"""The workbench: a local page on which a path is built, edited and analysed.

It is a Tornado server and a page of plain JavaScript. The server holds the ``Document``: the
file's text, its unsaved side files, and one version of both for each edit, so undo is exact. An
edit works on a ``Draft``, which changes the text in place (``description/edited_text.py``) and is
kept only if every state stays valid; a slider's drag tries just the state shown.
``description/written_values.py`` decides whether a value goes into an attribute, a ``<set>``, or a
copy of a catalogue entry. Each element carries a ``FileAccess``, the one guard on the files that
it may name, which also supplies the unsaved ones. The guard therefore follows a path into other
threads and processes.

A page holds only what it looks at, and sends that with each request. The server answers with all
that is to be shown, drawn by the report's own code. Edits go in turn, so answers cannot overtake
each other, and one made on an outdated revision is refused. A module adds requests with
``@request`` (``requests.py``), and its script uses ``assets/bench.js``.

An analysis is one entry in ``analyses.py``: a form, and a call of the command's function. It runs
in a thread (``jobs.py``) that waits at each step of its progress while the curves are solved,
since a server with threads cannot safely fork workers. ``report/html/result_section.py`` shows any
result from its view, on the page and in the report. A result holds for one version of the
document, so an undo makes it valid again.

Each change is one ordinary ``simulate``, so a curve is the command's. The reduced circuit of
``analysis/tuning/`` is not used: on example 5.2 joining the changed parts to it takes 22 ms, and
the whole solution 32 ms. The fields follow from the grammar and from ``path.parameters()``
(``description/inventory.py``), so a new attribute needs no work here. The diagram marks each
symbol with the address that the resolved path carries.

A table of wires or parts is sent whole (``definition_rows.py``), because a part in series is valid
only together with its neighbour's new node. A definition that the page adds never takes the name
of another, which would change the elements that use that one.
"""
