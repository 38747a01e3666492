"""One analogue channel of a fault recorder's COMTRADE record (IEEE C37.111)."""

from __future__ import annotations

import contextlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfpath.decoding import decode_text
from hfpath.errors import InputError, option, quote
from hfpath.files import MEGABYTE, FileName, read_bytes
from hfpath.measurements.readers.record_channels import choose_channel
from hfpath.numerics.arrays import RealArray
from hfpath.quantities import find_unit

LARGEST_RECORD = 128 * MEGABYTE
MOST_RECORDED_VALUES = 64_000_000

_SECTION = re.compile(rb"(?i)--- *file type: *([a-z]+)[^\n]*---[ \r]*\n")
_CHANNEL_COUNTS = re.compile(r"[^\n]*\n *\d{1,5} *, *\d{1,5} *A *, *\d{1,5} *D", re.IGNORECASE)
_BLANK_VALUE = re.compile(r"(?m)(?<=,)(?=,|$)")
_MARK_OF_1999 = re.compile(r"(?<=,)(?=99999(?:,|$))")
# C37.111's marks for a missing sample, beside the blanks and integer marks that the library finds.
_MISSING_IN_TEXT = {"1991": (999999,), "1999": (99999, 999999), "2001": (99999, 999999), "2013": ()}
_MISSING_FLOAT = float(np.finfo(np.float32).min)
_SAVE_AGAIN = "Export it again from the recorder's program, as COMTRADE or CSV."


def is_comtrade(file: FileName) -> bool:
    suffix = Path(file).suffix.lower()
    return suffix in (".cfg", ".cff") or (suffix == ".dat" and bool(_beside(file, ".cfg")))


def _beside(file: FileName, suffix: str) -> Path | None:
    names = (Path(file).with_suffix(each) for each in (suffix, suffix.upper(), suffix.title()))
    return next((name for name in names if name.is_file()), None)


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The library lets out whatever a damaged line happens to raise.
        cause = f"this is not a valid COMTRADE record: {quote(error)}"
        raise InputError(cause, _SAVE_AGAIN) from None


def read_comtrade(
    file: FileName, channel: int | str | None
) -> tuple[RealArray, RealArray, list[str]]:
    """Seconds from the first sample, primary volts, and warnings."""
    record, unread = _load(*_parts(file))
    channels = record.cfg.analog_channels
    if not channels:
        raise InputError("the record has no analogue channel", "Name a record of a voltage.")
    factors = [_volts(each.uu) for each in channels]
    index, notes = choose_channel([c.name for c in channels], list(map(bool, factors)), channel)
    chosen, factor = channels[index], factors[index]
    if factor is None:
        raise InputError(
            f"the channel {quote(chosen.name)} is in {quote(chosen.uu)}, which is no voltage",
            f"Choose another with {option('channel')}." if any(factors) else "Record a voltage.",
        )
    if unread > 0:
        notes.append(f"the data has {unread} more samples than stated, which are left out")
    if factor == 1e6:
        notes.append(f"{quote(chosen.name)} is read in megavolts; millivolts are mV")
    if chosen.pors.upper() == "S":
        if not (chosen.primary > 0 and chosen.secondary > 0):
            raise InputError(f"{quote(chosen.name)} is secondary, with no ratio", _SAVE_AGAIN)
        factor *= (ratio := chosen.primary / chosen.secondary)
        notes.append(f"the secondary volts are multiplied by {ratio:g}, to give primary volts")
    time, voltage = np.array(record.time, float), factor * np.array(record.analog[index], float)
    # The library leaves zeros where the data ends early.
    if not (np.isfinite(time).all() and np.all(np.diff(time) > 0)):
        raise InputError(
            f"the data does not hold the {len(time)} samples stated, in rising time", _SAVE_AGAIN
        )
    kept = np.isfinite(voltage) & ~_marked_missing(record, index, notes)
    if not kept.all():
        notes.append(f"{np.sum(~kept)} samples are marked as missing, and left out")
    return time[kept], voltage[kept], notes


def _marked_missing(record: Any, index: int, notes: list[str]) -> NDArray[np.bool_]:
    """The samples that hold the mark of the record's own revision and data type."""
    channel, kind = record.cfg.analog_channels[index], record.cfg.ft.upper()
    stored = (np.array(record.analog[index], float) - channel.b) / (channel.a or 1.0)
    if kind == "FLOAT32":
        return np.isclose(np.abs(stored), -_MISSING_FLOAT, rtol=1e-6)
    stored = stored.round(3)
    marks = _MISSING_IN_TEXT.get(record.cfg.rev_year, _MISSING_IN_TEXT["1999"])
    missing = np.isin(stored, marks if kind == "ASCII" else ())
    beyond = stored[~missing & ((stored > channel.cmax) | (stored < channel.cmin))]
    if len(beyond) and np.isin(beyond, (99999, 999999, -32768)).all():
        notes.append(
            f"{beyond[0]:.0f} is outside the channel's range, and marks a missing sample in other "
            f"revisions of COMTRADE; in that of {record.cfg.rev_year} it is read as data"
        )
    return missing


def _volts(unit: str) -> float | None:
    found = find_unit({"KV": "kV", "kv": "kV"}.get(unit, unit))
    return found.factor if found and found.base == "V" else None


def _parts(file: FileName) -> tuple[str, bytes]:
    """The configuration and the data, from two files or from the sections of one."""
    if Path(file).suffix.lower() == ".cff":
        _, *pieces = _SECTION.split(read_bytes(file, LARGEST_RECORD), 4)
        sections = dict(zip(map(bytes.upper, pieces[::2]), pieces[1::2], strict=True))
        if not {b"CFG", b"DAT"} <= sections.keys():
            raise InputError("this COMTRADE file lacks its CFG or its DAT section", _SAVE_AGAIN)
        return decode_text(sections[b"CFG"], file), sections[b"DAT"]
    configuration = decode_text(read_bytes(_beside(file, ".cfg") or file, MEGABYTE), file)
    if (data := _beside(file, ".dat")) is None:
        raise InputError(
            "a COMTRADE configuration needs its data file",
            f"Put {quote(Path(file).stem + '.dat')} in the same folder.",
        )
    return configuration, read_bytes(data, LARGEST_RECORD)


def companion_files(file: FileName) -> list[str]:
    """The other half of a record that is kept in two files."""
    halves = (_beside(file, suffix) for suffix in (".cfg", ".dat") if is_comtrade(file))
    return [str(half) for half in halves if half and half != Path(file)]


def _check_channel_lines(configuration: str) -> None:
    """One more comma shifts the factor and the offset, and the library would not notice."""
    _, counts, *lines = configuration.split("\n")
    for number, line in enumerate(lines[: int(re.findall(r"\d+", counts)[1])], 3):
        fields = line.strip().rstrip(",").split(",")
        if len(fields) > 10 and not (len(fields) <= 13 and _ends_in_a_ratio(fields[10:])):
            raise InputError(
                f"the channel has {len(fields)} fields, where COMTRADE has 10 or 13",
                "Write decimal points, and no comma in a name.",
                line=number,
            )


def _ends_in_a_ratio(fields: list[str]) -> bool:
    """Primary, secondary, and then P or S, which some recorders leave out."""
    return len(fields) == 2 or (len(fields) == 3 and fields[2].strip().upper() in ("P", "S"))


def _without_dates(configuration: str) -> str:
    """Dates and time zones are not used, so their form must not stop the reading."""
    lines = configuration.split("\n")
    _, analog, status = map(int, re.findall(r"\d+", lines[1])[:3])
    rates = analog + status + 3
    start = rates + max(int(lines[rates]), 1) + 1
    for index in (start, start + 1):
        # Nine decimals in a date put the samples' time stamps in nanoseconds.
        decimals = 9 if re.search(r":\d+\.\d{7}", lines[index]) else 6
        lines[index] = "01/01/2000,00:00:00." + "0" * decimals
    return "\n".join(lines[: start + 4])  # up to the data type and the time multiplier


def _with_blanks_marked(text: str, revision: str) -> str:
    """The library takes 99999 as missing from 1999 on, and only a blank before, without padding.

    A written 99999 gets a plus sign, so that it stays a number until its revision is looked at.
    """
    rows = (row.replace(" ", "").replace("\t", "").split(",", 2) for row in text.splitlines())
    mark = "" if revision == "1991" else "99999"
    return "\n".join(
        ",".join(row[:2]) + _BLANK_VALUE.sub(mark, _MARK_OF_1999.sub("+", "," + row[2]))
        for row in rows
        if len(row) == 3
    )


def _load(configuration: str, data: bytes) -> tuple[Any, int]:
    """The library's record, and how many rows of text the data has beyond those stated."""
    if sys.version_info < (3, 11):
        raise InputError(
            "reading a COMTRADE record needs Python 3.11 or later",
            "Install hfpath on a later Python, or export the record as CSV.",
        )
    import comtrade

    if not _CHANNEL_COUNTS.match(configuration):
        raise InputError("this COMTRADE configuration has no count of channels", line=2)
    _check_channel_lines(configuration)
    with _refusing_damage():
        configuration = _without_dates(configuration)
        # The library sets memory aside on the configuration's word, so that is checked first.
        stated = comtrade.Cfg(ignore_warnings=True)
        stated.read(configuration)
        samples = stated.sample_rates[-1][1]
        if samples > len(data):
            raise InputError(f"the data does not hold the {samples} samples stated", _SAVE_AGAIN)
        if samples * (stated.analog_count + stated.status_count) > MOST_RECORDED_VALUES:
            raise InputError(
                f"the record is over the limit of {MOST_RECORDED_VALUES} values",
                "Export fewer channels, or a shorter time.",
            )
        record = comtrade.Comtrade(
            ignore_warnings=True, use_numpy_arrays=True, use_double_precision=True
        )
        if stated.ft.upper() != "ASCII":
            record.read(configuration, data)
            return record, 0
        text = _with_blanks_marked(decode_text(data, ""), stated.rev_year)
        record.read(configuration, text)
    return record, text.count("\n") + 1 - samples
