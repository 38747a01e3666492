"""The last step of every command: write its files, warn, and print the summary or the JSON."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.cli.output import print_json, print_table, warn
from hfpath.files import FileName, one_line, write_files
from hfpath.report.views import Summary, TextTable, summary_of
from hfpath.results import AnalysisResult, Table

if TYPE_CHECKING:
    from hfpath.report.plots.charts import Chart

    Content = Table | Chart | str | bytes | Iterable[str]


def deliver(
    args: argparse.Namespace,
    result: AnalysisResult,
    outputs: Mapping[str, tuple[Path, Content]] | list[tuple[Path, Content]] | None = None,
    *,
    inputs: Iterable[FileName] = (),
    unlisted: Mapping[Path, Content] | None = None,
    warnings: Iterable[str] = (),
    summary: Summary | None = None,
    keys: Mapping[str, object] | None = None,
) -> None:
    """``outputs`` are by their keys in the JSON's ``files``; None means that it has no such key.
    A list is for a command whose ``files`` are a list.

    ``unlisted`` files go with them, as a saved description's tables do. ``warnings`` are the
    command's own, such as of an unused flag. ``summary`` stands in for the result's usual one.
    ``keys`` are the command's own in the JSON.
    """
    listed = dict(outputs.values() if isinstance(outputs, Mapping) else outputs or ())
    contents = {**(unlisted or {}), **listed}
    write_files({file: _encoded(file, each) for file, each in contents.items()}, inputs=inputs)
    files: object = list(listed)
    if isinstance(outputs, Mapping):
        files = {key: file for key, (file, _) in outputs.items()}
    all_warnings = list(dict.fromkeys([*warnings, *result.warnings]))
    warn(all_warnings)
    if args.json:
        answer = {**result.to_dict(), "warnings": all_warnings}
        written = {} if outputs is None else {"files": files}
        print_json({**answer, **written, **(keys or {})})
        return
    print_summary(summary_of(result) if summary is None else summary)
    if listed:
        print(f"\nWrote {', '.join(one_line(str(file)) for file in listed)}")


def print_summary(summary: Summary) -> None:
    for item in summary:
        if isinstance(item, TextTable):
            print_table(item.header, item.rows, left=item.left, notes=item.notes)
        else:
            indent = " " * (len(item) - len(item.lstrip(" ")))
            print(indent + one_line(item))


def _encoded(file: Path, content: Content) -> str | bytes | Iterable[str]:
    if isinstance(content, Table):
        return content.csv_pieces()
    if isinstance(content, Iterable):
        return content
    from hfpath.report.plots.chart_figure import figure_bytes  # matplotlib is slow to import

    return figure_bytes(content, file)
