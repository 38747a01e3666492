"""How each kind of result is shown: its summary in words, and its charts.

Each module here registers the two for its results. The command line, ``hfpath.plot``, the report
and the workbench all show a result through them.
"""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hfpath.report.plots.charts import Chart


@dataclass(frozen=True)
class TextTable:
    """Figures as they are shown. The first ``left`` columns are text, and the others numbers.

    With ``notes``, the last column is text too.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    notes: bool = False


# Lines and tables, the answer first. An empty line separates paragraphs.
Summary = list[str | TextTable]


@singledispatch
def summary_of(result: object) -> Summary:
    raise TypeError(f"no summary is registered for {type(result).__name__}")


@singledispatch
def charts_of(result: object) -> list[Chart]:
    """The main chart first."""
    raise TypeError(f"no charts are registered for {type(result).__name__}")


def load_all_views() -> None:
    """For whoever shows results of any kind. A command imports only its own view, to start fast."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
