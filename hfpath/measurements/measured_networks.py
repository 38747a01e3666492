"""Measured data as S-parameters, for a component or a Touchstone file, and as a saved table."""

from __future__ import annotations

import io
import json
import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from hfpath.cells import is_workbook
from hfpath.decoding import decode_text
from hfpath.errors import InputError
from hfpath.files import FileName, read_bytes
from hfpath.measurements.hints import Hints
from hfpath.measurements.measurement import Measurement
from hfpath.measurements.readers.conversions import network_curves
from hfpath.measurements.readers.measurement_files import (
    holds_touchstone,
    read_measurement,
)
from hfpath.results import tables_of
from hfpath.touchstone.reader import LARGEST_FILE, parse_touchstone

if TYPE_CHECKING:
    import skrf

    NotedNetwork: TypeAlias = tuple[skrf.Network, tuple[str, ...]]

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
_REFERENCE = 50.0  # ohm: Touchstone's default
_UNWRITTEN_SUFFIXES = (".xls", ".xlsm", ".ods", ".xml", ".png", ".svg", ".pdf", ".html", ".mat")
_OPTION_MARK = re.compile(r"^[ \t]*#", re.M)


def is_through(measurement: Measurement) -> bool:
    """Whether the impedance was taken from S21, as that of a part with two terminals."""
    network = measurement.network
    if network is None or network.nports < 2 or measurement.impedance is None:
        return False
    own = network_curves(network, Hints()).get("impedance")
    return own is None or not np.array_equal(own, measurement.impedance)


def network_of(measurement: Measurement) -> NotedNetwork:
    """Its own S-parameters, or else its impedance as a one-port; and what that leaves out."""
    import skrf

    if measurement.network is not None and not is_through(measurement):
        return measurement.network, ()
    if measurement.impedance is None:
        held = (
            "only the impedance's magnitude" if measurement.magnitude is not None else "only losses"
        )
        raise InputError(
            f"this measurement holds {held}, and S-parameters need an impedance with its phase",
            "Measure the phase too, or let `hfpath fit auto` find a circuit for these readings.",
            file=measurement.source or None,
        )
    reflection = (measurement.impedance - _REFERENCE) / (measurement.impedance + _REFERENCE)
    network = skrf.Network(f=measurement.frequency, f_unit="Hz", s=reflection, z0=_REFERENCE)
    network.comments = ""
    if measurement.attenuation is None or is_through(measurement):
        return network, ()
    return network, ("only the impedance is taken, as a one-port's; the attenuation is left out",)


def touchstone_in(file: str, content: bytes | None = None) -> NotedNetwork | None:
    """The file's network and the warnings about it, or None if it is no Touchstone file."""
    content = read_bytes(file, LARGEST_FILE) if content is None else content
    if holds_touchstone(content, file):
        return parse_touchstone(decode_text(content, file), file)
    with suppress(InputError):  # a short option line, unless it is a table's comment
        if not is_workbook(content) and _OPTION_MARK.search(text := decode_text(content, file)):
            return parse_touchstone(text, file)
    return None


def read_network(file: str) -> NotedNetwork:
    """A Touchstone file, or any table of impedance, with the warnings about it."""
    return _network_in(read_bytes(file, LARGEST_FILE), file)


@lru_cache(maxsize=4)
def _network_in(content: bytes, file: str) -> NotedNetwork:
    """A definition is read once for each use, and a study loads its path many times."""
    if read := touchstone_in(file, content):
        return read
    try:
        measurement = read_measurement(file)
    except InputError as error:
        error.remedy += " `hfpath convert` takes options for a table, and saves a clean one."
        raise
    network, notes = network_of(measurement)
    return network, (*measurement.warnings, *notes)


def names_table(file: FileName) -> bool:
    """Whether the name implies a format other than Touchstone."""
    return Path(file).suffix.lower() in (*_TABLE_SUFFIXES, *_UNWRITTEN_SUFFIXES)


def table_file(measurement: Measurement, file: FileName) -> str | bytes:
    """The readings in the format that the name implies, and as CSV if it implies none."""
    table, suffix = tables_of(measurement)["readings"], Path(file).suffix.lower()
    if suffix in _UNWRITTEN_SUFFIXES:
        raise InputError(
            f"measured data cannot be written as {suffix}",
            f"End the name with {', '.join(_TABLE_SUFFIXES)}, .sNp or .ts.",
            file=file,
        )
    if suffix == ".json":
        return json.dumps(measurement.to_dict()) + "\n"
    if suffix == ".xlsx":
        import openpyxl

        workbook, content = openpyxl.Workbook(write_only=True), io.BytesIO()
        sheet = workbook.create_sheet("readings")
        for row in (table.header, *table.rows()):
            sheet.append(row)
        workbook.save(content)
        return content.getvalue()
    text = "".join(table.csv_pieces())
    return text.replace(",", "\t") if suffix == ".tsv" else text
