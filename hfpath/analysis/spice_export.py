"""A path or component for another tool: as a SPICE deck or library, or as a PySpice object."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from hfpath.analysis.parts import alone
from hfpath.analysis.preparation import PreparedPath, prepare
from hfpath.description.single_components import ComponentLike, as_component
from hfpath.engines.fitted_netlist import FittedNetlist, fit_netlist
from hfpath.engines.ngspice_process import LIBRARY_HINT, prepare_pyspice
from hfpath.errors import InputError, quote
from hfpath.files import FileName, write_files
from hfpath.models.path import ResolvedPath
from hfpath.netlists.cards import SpiceNames
from hfpath.netlists.deck import Deck, library_text
from hfpath.netlists.portable import ltspice_symbol, ltspice_text, portable_deck_text
from hfpath.netlists.render import Rendering
from hfpath.quantities import format_quantity

if TYPE_CHECKING:
    from PySpice.Spice.Netlist import SubCircuit


@dataclass(frozen=True)
class SpiceExport:
    """A deck or a subcircuit library: its models, its PySpice objects and its text."""

    fitted: FittedNetlist
    rendering: Rendering
    text: str
    warnings: list[str]


def export_spice(
    subject: ResolvedPath | ComponentLike, name: str | None, portable: bool, ltspice: bool = False
) -> SpiceExport:
    path, portable = _as_path(subject), portable or ltspice
    if name is not None and not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,39}", str(name)):
        raise InputError(
            f"{quote(name)} cannot name a subcircuit",
            "Use up to 40 Latin letters, digits and _, and start with a letter.",
        )
    prepared = prepare(path)
    fitted = fit_netlist(prepared.circuit, path.sweep)
    library = str(name).lower() if name else SpiceNames("hf").new(f"{path.name} {path.state or ''}")
    rendering = fitted.render(library=library, portable=portable)
    low, high = (format_quantity(end, "Hz") for end in (path.sweep.start, path.sweep.stop))
    swept = f"Made for the sweep from {low} to {high}. Each fitted model states its own band."
    text = library_text(rendering, [swept, *fitted.remarks])
    text = ltspice_text(text) if ltspice else text
    return SpiceExport(fitted, rendering, text, _warnings(prepared, fitted, portable))


def export_deck(subject: ResolvedPath | ComponentLike, portable: bool) -> SpiceExport:
    path = _as_path(subject)
    prepared = prepare(path)
    fitted = fit_netlist(prepared.circuit, path.sweep)
    rendering = fitted.render(portable=portable, metered=not portable)
    if portable:
        text = portable_deck_text(rendering, path.sweep, fitted.remarks)
    else:
        text = Deck(rendering).attenuation_text(path.sweep, fitted.remarks)
    return SpiceExport(fitted, rendering, text, _warnings(prepared, fitted, portable))


def _as_path(subject: ResolvedPath | ComponentLike) -> ResolvedPath:
    return subject if isinstance(subject, ResolvedPath) else alone(as_component(subject))


def _warnings(prepared: PreparedPath, fitted: FittedNetlist, portable: bool) -> list[str]:
    foreign = "Your own subcircuits go in with ngspice's syntax, which may not be portable."
    found = [*prepared.warnings, *fitted.warnings]
    return [*found, foreign] if portable and fitted.circuit.needs_ngspice else found


def _warned(export: SpiceExport) -> SpiceExport:
    for note in export.warnings:
        warnings.warn(note, stacklevel=3)
    return export


def ltspice_files(export: SpiceExport, file: FileName) -> dict[Path, str | bytes]:
    """The library, and beside it the symbol that refers to it by name."""
    library, netlist = Path(file), export.rendering.sheet.netlist
    if library.suffix.lower() == ".asy" or not re.fullmatch(r"[\w.+-]+", library.name, re.ASCII):
        raise InputError(
            f"{quote(library.name)} cannot name a library for LTspice",
            "Use Latin letters, digits, - and _, as in path.lib. Its symbol is written beside it.",
        )
    title = export.fitted.circuit.title
    symbol = ltspice_symbol(netlist.name, netlist.external_nodes, library.name, title)
    return {library: export.text, library.with_suffix(".asy"): symbol}


def spice_deck(subject: ResolvedPath | ComponentLike, *, portable: bool = False) -> str:
    """A path or component as a whole deck, with a source, loads and an AC analysis.

    Parameters
    ----------
    subject : Path or component
        A component gets a port from each pin to earth.
    portable : bool
        For other simulators than ngspice: plain numbers, and no control block. It prints S21 in
        dB, or S11 if there is one port.

    Returns
    -------
    str
        The deck. Warnings about the path or its models are given through ``warnings.warn``.

    Examples
    --------
    >>> import hfpath as hf
    >>> ".control" in hf.spice_deck(hf.load_component("FPM 3200/76-1000"), portable=True)
    False
    """
    return _warned(export_deck(subject, portable)).text


def write_ltspice(
    subject: ResolvedPath | ComponentLike, file: FileName, *, name: str | None = None
) -> None:
    """Write a path or component as a library for LTspice, and a symbol beside it.

    Parameters
    ----------
    subject, name
        As for `spice_library`.
    file : str or os.PathLike
        The library, such as ``path.lib``. The symbol is then ``path.asy``.

    Examples
    --------
    >>> import hfpath as hf
    >>> hf.write_ltspice(hf.load_component("FPM 3200/76-1000"), "filter.lib")
    """
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"the library's file is {quote(file)}", "Give the name of a file.")
    path = _as_path(subject)
    export = _warned(export_spice(path, name, portable=True, ltspice=True))
    write_files(ltspice_files(export, file), inputs=path.files)


def spice_library(
    subject: ResolvedPath | ComponentLike, *, name: str | None = None, portable: bool = False
) -> str:
    """A path or component as a subcircuit library, to include in another SPICE deck.

    Parameters
    ----------
    subject : Path or component
        A path is modelled for its sweep, and its pins are the ports' nodes. A trap, filter,
        separator or circuit keeps its own pins.
    name : str, optional
        Of the subcircuit: up to 40 Latin letters, digits and _. By default, from the subject's.
    portable : bool
        Leave out what only ngspice reads.

    Returns
    -------
    str
        The library. Its header lists the pins and the fitted models' errors. Warnings about the
        path or its models are given through ``warnings.warn``.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.design("trap", "wide-band", inductance="0.547 mH", band="100-200 kHz")
    >>> ".subckt my_trap" in hf.spice_library(trap, name="my_trap", portable=True)
    True
    """
    return _warned(export_spice(subject, name, portable)).text


def to_pyspice(subject: ResolvedPath | ComponentLike, *, name: str | None = None) -> SubCircuit:
    """A path or component as a subcircuit for PySpice.

    PySpice is also told where ngspice's shared library is, so that ``circuit.simulator()`` works.

    Parameters
    ----------
    subject : Path or component
        A path is modelled for its sweep, and its pins are the ports' nodes. A trap, filter,
        separator or circuit keeps its own pins.
    name : str, optional
        Of the subcircuit: up to 40 Latin letters, digits and _. By default, from the subject's.

    Returns
    -------
    PySpice.Spice.Netlist.SubCircuit
        With all its models inside. Add it to a circuit with ``circuit.subcircuit``.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.design("trap", "wide-band", inductance="0.547 mH", band="100-200 kHz")
    >>> hf.to_pyspice(trap, name="my_trap").name
    'my_trap'
    """
    export = export_spice(subject, name, portable=False)
    notes = export.warnings
    if not prepare_pyspice():
        notes = [*notes, f"PySpice cannot simulate without ngspice's library. {LIBRARY_HINT}"]
    for note in notes:
        warnings.warn(note, stacklevel=2)
    subcircuit = export.rendering.sheet.netlist
    for model in export.rendering.models:
        subcircuit.subcircuit(model.netlist)
    return subcircuit
