"""Touchstone files, versions 1 and 2, as single-ended S-parameters in rising frequency."""

from __future__ import annotations

import os
import re
import warnings
from pathlib import Path

import numpy as np
import skrf

from hfpath.decoding import read_text, split_lines
from hfpath.errors import InputError, quote
from hfpath.files import MEGABYTE, FileName
from hfpath.number_grammar import parse_numbers
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.touchstone import syntax
from hfpath.touchstone.ordering import RisingOrder, name_lines, require_rows
from hfpath.touchstone.syntax import MOST_PORTS, Document
from hfpath.touchstone.waves import Mode, divide_right, mode_matrix, port_references, renormalised
from hfpath.touchstone.writer import PORTS_IN_NAME

LARGEST_FILE = 64 * MEGABYTE

_MODE = re.compile(r"S\d{1,3}|[DC]\d{1,3},\d{1,3}", re.ASCII)
_MODE_REFERENCE = {"S": 1.0, "D": 2.0, "C": 0.5}
# +1 where the matrix gives a port's voltage from its current, -1 where it gives the current.
_GIVES_VOLTAGE = {"Z": [1], "Y": [-1], "H": [1, -1], "G": [-1, 1]}
# Far beyond any reading, and small enough to square.
_LARGEST_NUMBER = 1e100


def read_touchstone(file: FileName) -> skrf.Network:
    """Read a Touchstone file of version 1 or 2 as single-ended S-parameters.

    Z, Y, H, G and mixed-mode data are converted. Whatever had to be sorted or left out raises a
    Python warning. The file is only ever parsed as text; ``skrf.Network(file)`` would try to
    unpickle it.

    Parameters
    ----------
    file : str or path
        The file, of at most 64 MB and 100 ports.

    Returns
    -------
    skrf.Network
        The network in rising frequency (Hz), with the file's references (ohm) and port names.

    Raises
    ------
    InputError
        If the file is unsound. The message names the line.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.read_touchstone("examples/trap-synthetic.s1p")
    >>> print(trap.nports, trap.f[0], trap.z0[0, 0].real)
    1 20000.0 50.0
    """
    network, notes = read_with_notes(file)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return network


def read_with_notes(file: FileName) -> tuple[skrf.Network, tuple[str, ...]]:
    """As :func:`read_touchstone`, with the warnings returned instead of raised."""
    return parse_touchstone(read_text(file, LARGEST_FILE), file)


def parse_touchstone(text: str, file: FileName) -> tuple[skrf.Network, tuple[str, ...]]:
    """The network in the decoded text of ``file``, and the warnings about it."""
    try:
        document = Document(split_lines(text, file))
        with np.errstate(all="ignore"):
            network = _network(document, Path(file))
    except InputError as error:
        error.file = os.fspath(file)
        raise
    return network, tuple(f"{os.fspath(file)}: {note}" for note in document.notes)


def _network(document: Document, file: Path) -> skrf.Network:
    document.choice("Version", ("2.0", "2.1"))
    ports = _port_count(document, file)
    references = _references(document, ports)
    data = _records(document, ports)
    frequency = data.rows[:, 0] * document.options.hertz
    matrices = _matrices(document, data.rows[:, 1:], ports)
    _require_finite(np.column_stack([frequency, matrices.reshape(-1, ports**2)]), data.lines)
    s = _scattering(document, matrices, references)
    _require_finite(s.reshape(-1, ports**2), data.lines)

    order = RisingOrder(frequency, data.lines)
    document.notes += order.notes
    network = skrf.Network(
        frequency=skrf.Frequency.from_f(order.frequency, unit="Hz"),
        s=order.apply(s, full_scale=1.0),
        z0=np.tile(references, (len(order.frequency), 1)),
        name=file.stem,
        comments="\n".join(document.comments),
    )
    if document.port_impedances and document.options.parameter == "S":
        network = _with_stated_impedances(document, network, order, data.lines)
    if sorted(document.port_names) == list(range(1, ports + 1)):
        network.port_names = [name for _, name in sorted(document.port_names.items())]
    _add_noise(document, network)
    return network


def _port_count(document: Document, file: Path) -> int:
    named = PORTS_IN_NAME.fullmatch(file.suffix)
    if "Version" in document.keywords:
        ports, remedy = document.count("Number of Ports"), "Add [Number of Ports]."
    else:
        ports = int(named[1]) if named else syntax.ports_from_layout(document.network)
        remedy = "End the file's name with .s1p, .s2p and so on."
    if not ports:
        raise InputError("the number of ports is not stated", remedy)
    if ports > MOST_PORTS:
        raise InputError(f"{ports} ports are over the limit of {MOST_PORTS}", "Export fewer.")
    if document.options.parameter in "HG" and ports != 2:
        raise InputError(
            f"{document.options.parameter}-parameters need 2 ports, not {ports}",
            "Correct the option line.",
        )
    return ports


def _references(document: Document, ports: int) -> RealArray:
    values, line = list(document.options.resistances), None
    if stated := document.keywords.get("Reference"):
        values, line = parse_numbers(" ".join(stated.words)), stated.line
    elif len(values) == 1:
        values *= ports
    if len(values) != ports or not all(1 / _LARGEST_NUMBER < r < _LARGEST_NUMBER for r in values):
        raise InputError(
            f"the references {quote(' '.join(f'{r:g}' for r in values))} do not suit {ports} ports",
            "Give each port one resistance above zero.",
            line=line,
        )
    return np.array(values)


def _triangle(document: Document) -> str | None:
    layout = document.choice("Matrix Format", ("Full", "Lower", "Upper"))
    return None if layout == "Full" else layout


def _records(document: Document, ports: int) -> syntax.Records:
    if "Version" not in document.keywords:
        if ports == 2:
            syntax.move_noise_rows(document)
        if trimmed := syntax.without_extra_columns(document.network, ports, document.notes):
            return trimmed
    width = 1 + (ports * (ports + 1) if _triangle(document) else 2 * ports**2)
    counted = "Number of Frequencies" in document.keywords
    data = syntax.group_records(document.network, width, f"a {ports}-port", whole_pairs=not counted)
    _require_count(document, "Number of Frequencies", len(data.lines))
    return data


def _require_count(document: Document, keyword: str, found: int) -> None:
    stated = document.count(keyword)
    if stated not in (None, found):
        raise InputError(
            f"[{keyword}] is {stated}, but the file holds {found}",
            "It may be cut short: export it again, or correct the number.",
            line=document.keywords[keyword].line,
        )


def _require_finite(rows: RealArray | ComplexArray, lines: list[int]) -> None:
    good = np.all(np.abs(rows) < _LARGEST_NUMBER, axis=1)
    require_rows(good, lines, "a value at this frequency is not finite")


def _matrices(document: Document, pairs: RealArray, ports: int) -> ComplexArray:
    first, second = pairs[:, 0::2], pairs[:, 1::2]
    if document.options.form == "RI":
        values = first + 1j * second
    else:
        size = 10 ** (first / 20) if document.options.form == "DB" else first
        values = size * np.exp(1j * np.radians(second))
    if triangle := _triangle(document):
        rows, columns = np.tril_indices(ports) if triangle == "Lower" else np.triu_indices(ports)
        matrices = np.empty((len(values), ports, ports), complex)
        matrices[:, rows, columns] = matrices[:, columns, rows] = values
        return matrices
    matrices = values.reshape(-1, ports, ports)
    if ports != 2:
        return matrices
    order = document.choice("Two-Port Data Order", ("12_21", "21_12"))
    if order is None and "Version" in document.keywords:
        document.notes.append("[Two-Port Data Order] is missing; 21_12 is assumed, as in version 1")
    return matrices if order == "12_21" else matrices.swapaxes(1, 2)


def _scattering(document: Document, matrices: ComplexArray, references: RealArray) -> ComplexArray:
    stated = document.keywords.get("Mixed-Mode Order")
    if stated is None:
        return _from_parameters(document, matrices, references)
    try:
        modes = [_mode(word) for word in stated.words]
        mixing = mode_matrix(modes, references)
    except InputError as error:
        error.line = stated.line
        raise
    of_modes = np.array([references[ports[0] - 1] * _MODE_REFERENCE[kind] for kind, ports in modes])
    document.notes.append("the mixed-mode data was turned into single-ended ports")
    return mixing.T @ _from_parameters(document, matrices, of_modes) @ mixing


def _mode(word: str) -> Mode:
    if not _MODE.fullmatch(word.upper()):
        raise InputError(f"{quote(word)} is not a mode", "Write modes like 'D1,2 C1,2 S3'.")
    return word[0].upper(), tuple(int(port) for port in word[1:].split(","))


def _from_parameters(
    document: Document, matrices: ComplexArray, references: RealArray
) -> ComplexArray:
    """S = D (N - 1)/(N + 1), for a normalised Z, Y, H or G matrix N and its port signs D."""
    if document.options.parameter == "S":
        return matrices
    signs = np.resize(np.array(_GIVES_VOLTAGE[document.options.parameter]), len(references))
    if "Version" in document.keywords:  # Version 1 holds them already normalised.
        scale = references ** (-signs / 2)
        matrices = scale[:, None] * matrices * scale
    unit = np.eye(len(references))
    return signs[:, None] * divide_right(matrices - unit, matrices + unit)


def _with_stated_impedances(
    document: Document, network: skrf.Network, order: RisingOrder, lines: list[int]
) -> skrf.Network:
    """Honour the ``! Port Impedance`` comments of HFSS and scikit-rf, which overrule ``R``."""
    stated, ports = np.array(document.port_impedances), network.nports
    each = len(stated) / (2 * len(lines))
    if each not in (ports, ports**2):
        raise InputError(
            "the 'Port Impedance' comments do not cover each port and frequency",
            "Export the file renormalised to a resistance.",
        )
    z0 = stated.view(complex).reshape(len(lines), -1)[:, :: 1 if each == ports else ports + 1]
    _require_finite(np.column_stack([z0, 1 / np.maximum(z0.real, 0)]), lines)
    definition = re.search(r"uses the (power|pseudo) definition", network.comments)
    raw = skrf.Network(
        frequency=network.frequency,
        s=network.s,
        z0=order.apply(z0),
        s_def=definition[1] if definition else "traveling",
    )
    if port_references(raw) is None:
        document.notes.append("the 'Port Impedance' comments were renormalised to resistances")
        raw = renormalised(raw, network.z0[0].real)
    network.s, network.z0 = raw.s, raw.z0
    return network


def _add_noise(document: Document, network: skrf.Network) -> None:
    noise = syntax.group_records(document.noise, syntax.NOISE_WIDTH, "noise data", whole_pairs=True)
    _require_count(document, "Number of Noise Frequencies", len(noise.lines))
    if not noise.lines:
        return
    if network.nports != 2:
        raise InputError("only a two-port has noise data", "Remove it.", line=noise.lines[0])
    _require_finite(noise.rows, noise.lines)
    order = RisingOrder(noise.rows[:, 0] * document.options.hertz, noise.lines)
    _, figure, size, angle, resistance = order.apply(noise.rows).T
    # The best source reflection refers to the option line's R, whatever [Reference] says.
    stated, port = document.options.resistances[0], network.z0[0, 0].real
    if "Version" not in document.keywords:
        resistance = resistance * stated
    reflection, mismatch = size * np.exp(1j * np.radians(angle)), (port - stated) / (port + stated)
    network.set_noise_a(
        skrf.Frequency.from_f(order.frequency, unit="Hz"),
        figure,
        (reflection - mismatch) / (1 - mismatch * reflection),
        resistance,
    )
    document.notes.append(f"noise data on {name_lines(noise.lines)} is not used or written again")
