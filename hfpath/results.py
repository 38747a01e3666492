"""What every analysis gives: warnings, the command's JSON, and the tables of its CSV files."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

from hfpath.display import html_table
from hfpath.errors import InputError, quote, suggest
from hfpath.files import csv_text, point_blocks

if TYPE_CHECKING:
    import pandas

_ROWS_IN_NOTEBOOK = 12


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, each a list or an array. A heading carries its column's unit."""

    header: Sequence[str]
    columns: Sequence[Any]

    @classmethod
    def of_columns(cls, columns: Mapping[str, Any]) -> Table:
        return cls(tuple(columns), tuple(columns.values()))

    @classmethod
    def of_rows(cls, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
        columns = tuple(zip(*rows, strict=True))
        return cls(tuple(header), columns or ((),) * len(header))

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, object]]) -> Table:
        """From the rows of a JSON list, whose keys become the headings."""
        header = tuple(records[0]) if records else ()
        return cls.of_rows(header, ([record[key] for key in header] for record in records))

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.columns, strict=True)

    def csv_pieces(self) -> Iterator[str]:
        """The CSV file, in pieces that are small enough to hold as text."""
        heading = csv_text(self.header, ())
        yield heading
        for block in point_blocks(len(self), len(self.columns) or 1):
            columns = [_listed(column[block]) for column in self.columns]
            yield csv_text(self.header, zip(*columns, strict=True)).removeprefix(heading)


def _listed(column: Any) -> Sequence[object]:
    return column.tolist() if hasattr(column, "tolist") else column


def plain(value: object) -> Any:
    """As strict JSON holds it. Complex numbers are [real, imaginary]; non-finite ones are None."""
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, complex):
        return [plain(value.real), plain(value.imag)]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


class AnalysisResult:
    """The base of every result. ``hfpath.plot`` draws any of them, and a notebook shows it.

    Attributes
    ----------
    warnings : tuple of str
        What to know before trusting the figures.

    Examples
    --------
    >>> import hfpath as hf
    >>> isinstance(hf.estimate(hf.load("examples/book-5-1.xml")), hf.AnalysisResult)
    True
    """

    if TYPE_CHECKING:
        # A subclass has these as fields or properties, and a base property would block a field.
        @property
        def warnings(self) -> Sequence[str]: ...

        def _title(self) -> str:
            """One line that says what this is."""

        def _answer(self) -> Mapping[str, object]:
            """The command's JSON, without its warnings and files."""

        def _tables(self) -> Mapping[str, Table]:
            """By name, the main one first."""

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with ``--json``, without the names of its files.

        Returns
        -------
        dict
            Of plain numbers, text and lists. A complex number is ``[real, imaginary]``, and one
            that is not finite is None.

        Examples
        --------
        >>> import hfpath as hf
        >>> hf.simulate(hf.load("examples/bare-line.xml"), engine="native").to_dict()["engine"]
        'native'
        """
        answer: dict[str, Any] = plain({**self._answer(), "warnings": self.warnings})
        return answer

    def to_dataframe(self, table: str | None = None) -> pandas.DataFrame:
        """One of the tables that the command writes as CSV.

        Parameters
        ----------
        table : str, optional
            Its name; by default the main table. The error for a wrong name lists the names.

        Returns
        -------
        pandas.DataFrame
            With the columns of the CSV file, whose headings carry their units.

        Examples
        --------
        >>> import hfpath as hf
        >>> len(hf.simulate(hf.load("examples/bare-line.xml"), [100e3, 150e3]).to_dataframe())
        2
        """
        import pandas

        tables = tables_of(self)
        if table is not None and table not in tables:
            raise InputError(f"this result has no table {quote(table)}", suggest(table, tables))
        chosen = tables[next(iter(tables)) if table is None else table]
        frame = pandas.DataFrame(dict(enumerate(chosen.columns)))
        frame.columns = pandas.Index(chosen.header)
        return frame

    def _repr_html_(self) -> str:
        main = next(iter(self._tables().values()))
        rows: list[Sequence[object]] = [main.header]
        for row in islice(main.rows(), _ROWS_IN_NOTEBOOK):
            rows.append([f"{cell:.6g}" if isinstance(cell, float) else cell for cell in row])
        if len(main) > _ROWS_IN_NOTEBOOK:
            rows.append([f"and {len(main) - _ROWS_IN_NOTEBOOK} more rows"])
        shown = html_table(self._title(), rows)
        if self.warnings:
            shown += html_table("Warnings", ([text] for text in self.warnings))
        return shown


def tables_of(result: AnalysisResult) -> Mapping[str, Table]:
    """For the command line, the report and the workbench."""
    return result._tables()
