"""How results are shown: summaries, charts, drawings, the HTML report and the workbench.

``views/`` gives each result its summary and its charts. The other packages draw those, and draw
the path itself.
"""

__all__: list[str] = []
