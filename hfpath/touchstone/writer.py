"""S-parameters as Touchstone text, versions 1 and 2.

The numbers are laid out as scikit-rf does. Its own writer is not used: it holds the whole text at
once, has no mixed-mode output, and does not keep comments apart from the keywords in them.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hfpath.errors import InputError, option, quote, suggest
from hfpath.files import FileName, latin, one_line, point_blocks, write_files
from hfpath.numerics.arrays import ComplexArray, RealArray
from hfpath.progress import stage
from hfpath.quantities import to_si
from hfpath.touchstone.syntax import FORMS, escaped
from hfpath.touchstone.waves import (
    PlainNetwork,
    mode_matrix,
    modes_of_pairs,
    port_references,
    renormalised,
)

if TYPE_CHECKING:
    import skrf

PORTS_IN_NAME = re.compile(r"\.[syzhg](\d{1,4})p", re.IGNORECASE | re.ASCII)

# Zero has no value in dB; this stands for it, as -600 dB.
_NEARLY_ZERO = 1e-30
_PAIRS_IN_A_LINE = 4
_HEADINGS = {"RI": ("Re", "Im"), "MA": ("mag", "ang"), "DB": ("dB", "ang")}
_SYMBOLS = {"µ": "u", "μ": "u", "Ω": "ohm", "°": " deg", "–": "-", "—": "-", "−": "-", "±": "+/-"}
_SYMBOLS |= dict.fromkeys("ьЬъЪ", "'")
_KEYWORD_IN_COMMENT = re.compile(r"(^|!\s*)(gamma|port|(?:terminal|modal) data)", re.IGNORECASE)


def touchstone_text(network: skrf.Network, **options: Any) -> str:
    """The text that :func:`write_touchstone` writes."""
    return "".join(touchstone_lines(network, **options)[1])


def touchstone_lines(
    network: skrf.Network | PlainNetwork,
    *,
    version: int | None = None,
    form: str = "RI",
    comments: Iterable[str] = (),
    reference: float | str | Iterable[float | str] | None = None,
    pairs: Iterable[Sequence[int]] = (),
) -> tuple[int, Iterator[str]]:
    """The version, and the text in pieces that are made as they are taken. All is checked now."""
    form = form.upper()
    if form not in FORMS:
        raise InputError(f"{quote(form)} is not a Touchstone form", suggest(form, FORMS))
    _check_numbers(network)
    if reference is not None:
        assert not isinstance(network, PlainNetwork)
        several = np.iterable(reference) and not isinstance(reference, str)
        each: Any = reference if several else [reference]
        network = renormalised(network, [to_si(value, "ohm", "reference") for value in each])
    references = port_references(network)
    if references is None:
        raise InputError(
            "Touchstone cannot hold references that are complex or vary with frequency",
            f"Renormalise to a resistance ({option('reference')}).",
        )
    balanced = [_pair(pair) for pair in pairs]
    version = _choose_version(version, references, mixed=bool(balanced))
    option_line = f"# Hz S {form} R {_number(references[0])}"
    given = dict(enumerate((one_line(str(name)) for name in _port_names(network)), 1))
    names = [f"! Port[{n}] = {''.join(map(_in_ascii, name))}" for n, name in given.items()]
    names += [f"! Unicode[{n}] = {escaped(x)}" for n, x in given.items() if not x.isascii()]
    head = [_comment(text) for text in ([comments] if isinstance(comments, str) else comments)]
    if version == 1:
        top = "\n".join([*head, option_line, *names, ""])
        return 1, chain([top], _rows(network.f, network.s, form))

    s = network.s
    head += ["[Version] 2.0", option_line, f"[Number of Ports] {network.nports}"]
    if network.nports == 2:
        head.append("[Two-Port Data Order] 21_12")
    head.append(f"[Number of Frequencies] {len(network.f)}")
    head.append(f"[Reference] {' '.join(map(_number, references))}")
    if balanced:
        modes = modes_of_pairs(balanced, network.nports)
        mixing = mode_matrix(modes, references)
        s = mixing @ s @ mixing.T
        order = (kind + ",".join(map(str, ports)) for kind, ports in modes)
        head.append(f"[Mixed-Mode Order] {' '.join(order)}")
    top = "\n".join([*head, *names, "[Network Data]", ""])
    return 2, chain([top], _rows(network.f, s, form), ["[End]\n"])


def write_touchstone(
    network: skrf.Network,
    file: FileName,
    *,
    version: int | None = None,
    form: str = "RI",
    comments: Iterable[str] = (),
    reference: float | str | Iterable[float | str] | None = None,
    pairs: Iterable[Sequence[int]] = (),
    inputs: Iterable[FileName] = (),
) -> int:
    """Write S-parameters as a Touchstone file, at full precision, whole or not at all.

    Parameters
    ----------
    network : skrf.Network
        The network, such as a result's ``network``.
    file : str or path
        A name that does not end in ``.sNp`` gets version 2, which states its number of ports.
    version : {1, 2}, optional
        By default 1 where that can hold the data, and 2 otherwise.
    form : {"RI", "MA", "DB"}
        Real and imaginary part, magnitude and angle, or dB and angle.
    comments : str or iterable of str
        Lines for the head of the file.
    reference : float, str or sequence of them, optional
        Renormalise to this resistance, or to one for each port: in ohm, or text with its unit.
    pairs : sequence of (int, int)
        Balanced ports as (positive, negative), counted from 1. They give a mixed-mode file.
    inputs : iterable of str or path
        Files that must not be written over.

    Returns
    -------
    int
        The Touchstone version written.

    Raises
    ------
    InputError
        If the name, version or references do not suit the network.
    OutputError
        If the file cannot be written.

    Examples
    --------
    >>> import hfpath as hf
    >>> trap = hf.read_touchstone("examples/trap-synthetic.s1p")
    >>> hf.write_touchstone(trap, "trap-600.s1p", reference="0.6 kohm", form="DB")
    1
    >>> print(hf.read_touchstone("trap-600.s1p").z0[0, 0].real)
    600.0
    """
    import skrf

    if not isinstance(network, skrf.Network):
        raise InputError(f"{quote(network)} is not a network", "Give a result's .network.")
    suffix, expected = Path(file).suffix, f".s{network.nports}p"
    if suffix.lower() != expected:
        if version == 1 or PORTS_IN_NAME.fullmatch(suffix):
            raise InputError(
                f"the name does not suit {network.nports}-port S-parameters",
                f"End it with {expected}, or with .ts for version 2.",
                file=file,
            )
        version = version or 2
    version, text = touchstone_lines(
        network, version=version, form=form, comments=comments, reference=reference, pairs=pairs
    )
    write_files({Path(file): text}, inputs=inputs)
    return version


def _pair(pair: Sequence[int]) -> tuple[int, int]:
    if np.shape(pair) != (2,) or np.asarray(pair).dtype.kind not in "iu":
        raise InputError(f"{quote(pair)} is not a pair of ports", "Write pairs like [(1, 2)].")
    return int(pair[0]), int(pair[1])


def _check_numbers(network: skrf.Network | PlainNetwork) -> None:
    if not len(network.f) or np.any(np.diff(network.f) <= 0):
        raise InputError("the network has no rising frequencies", "Sort them, and drop repeats.")
    if not (np.all(np.isfinite(network.s)) and np.all(np.isfinite(network.f))):
        raise InputError("the network holds numbers that are not finite", "Leave those points out.")


def _choose_version(asked: int | None, references: RealArray, *, mixed: bool) -> int:
    unequal = bool(np.any(references != references[0]))
    if asked not in (None, 1, 2):
        raise InputError(f"there is no Touchstone version {quote(asked)}", "Choose 1 or 2.")
    if asked == 1 and mixed:
        raise InputError("Touchstone version 1 has no mixed-mode form", "Choose version 2.")
    if asked == 1 and unequal:
        raise InputError(
            "Touchstone version 1 has one reference, but the ports have "
            f"{', '.join(f'{value:g}' for value in references)} ohm",
            f"Choose version 2, or renormalise to one resistance ({option('reference')}).",
        )
    return asked or (2 if mixed or unequal else 1)


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _port_names(network: skrf.Network | PlainNetwork) -> list[str]:
    names = [] if network.port_names is None else list(network.port_names)
    return names if len(names) == network.nports and all(names) else []


def _in_ascii(letter: str) -> str:
    """Touchstone allows only ASCII, so a letter is spelled in it, or else given by its code."""
    if letter.isascii() or letter in _SYMBOLS:
        return _SYMBOLS.get(letter, letter)
    spelled = latin(letter) if letter.islower() else latin(letter).capitalize()
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(c)
    )
    return bare if bare.isascii() else escaped(letter)


def _comment(text: str) -> str:
    """A comment in which scikit-rf finds no port name, port impedance or propagation constant."""
    plain = _KEYWORD_IN_COMMENT.sub(r"\1- \2", "".join(map(_in_ascii, one_line(text))))
    return f"! {re.sub(':(?=:)', ': ', plain)}".rstrip()


def _rows(frequency: RealArray, s: ComplexArray, form: str) -> Iterator[str]:
    """Up to two ports take one line, by columns. With more, each row starts a line."""
    ports = s.shape[1]
    counts = [min(_PAIRS_IN_A_LINE, ports - n) for n in range(0, ports, _PAIRS_IN_A_LINE)] * ports
    if ports <= 2:
        s, counts = s.transpose(0, 2, 1), [ports**2]
        entries = ("11", "21", "12", "22")[: ports**2]
        yield f"!freq {' '.join(f'{part}S{e}' for e in entries for part in _HEADINGS[form])}\n"
    layout = "%r" + "".join(" %r %r" * count + "\n" for count in counts)
    with stage("Touchstone points written", len(frequency)) as written:
        for block in point_blocks(len(frequency), ports**2):
            values = s[block].reshape(-1, ports**2)
            table = np.empty((len(values), 1 + 2 * ports**2))
            table[:, 0], table[:, 1::2], table[:, 2::2] = frequency[block], *_parts(values, form)
            yield "".join(layout % tuple(row) for row in table.tolist())
            written.advance(len(values))


def _parts(values: ComplexArray, form: str) -> tuple[RealArray, RealArray]:
    if form == "RI":
        return values.real, values.imag
    size = np.abs(values)
    if form == "DB":
        size = 20 * np.log10(np.where(size == 0, _NEARLY_ZERO, size))
    return size, np.angle(values, deg=True)
