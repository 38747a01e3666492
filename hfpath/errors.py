"""The exceptions that hfpath raises, and the wording of their choices."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Sequence
from contextvars import ContextVar

_MOST_CHOICES_LISTED = 12
_MOST_ERRORS_SHOWN = 20
_LONGEST_QUOTE = 80
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХаеорсух", "ABEKMHOPCTXaeopcyx")

on_command_line = ContextVar("on_command_line", default=False)


class HfpathError(Exception):
    """Base of every error raised on purpose. It says where, what is wrong, and what to do.

    Parameters
    ----------
    cause : str
        What is wrong.
    remedy : str
        What to do about it.
    file : str or path, optional
        The file at fault.
    line : int, optional
        The line in that file, counted from 1.
    element : str, optional
        The name of the XML element at fault.

    Attributes
    ----------
    cause, remedy, file, line, element
        As given. ``str(error)`` joins them into one message.
    others : tuple of HfpathError
        The further errors of the same description. The message has a line for each.
    exit_status : int
        The status with which the command line ends on this error.

    Examples
    --------
    >>> import hfpath as hf
    >>> print(hf.HfpathError("the row is short", "Fix it.", file="trap.csv", line=7))
    trap.csv:7: the row is short. Fix it.
    """

    exit_status = 2
    others: tuple[HfpathError, ...] = ()

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        file: str | os.PathLike[str] | None = None,
        line: int | None = None,
        element: str | None = None,
    ) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.file = None if file is None else os.fspath(file)
        self.line = line
        self.element = element

    def __str__(self) -> str:
        alike: dict[tuple[object, ...], list[HfpathError]] = {}
        for error in (self, *self.others):
            alike.setdefault((error.file, error.element, error.cause), []).append(error)
        lines = []
        for first, *again in alike.values():
            numbers = dict.fromkeys(str(e.line) for e in again if e.line != first.line)
            also = f" The same on line{'s' * (len(numbers) > 1)} {', '.join(numbers)}."
            lines.append(first._own_text() + (also if numbers else ""))
        more = ["There are more errors."] if len(lines) > _MOST_ERRORS_SHOWN else []
        return "\n".join(lines[:_MOST_ERRORS_SHOWN] + more)

    def _own_text(self) -> str:
        position = ":".join(str(part) for part in (self.file, self.line) if part)
        element = f"<{self.element}>" if self.element else ""
        message = ": ".join(part for part in (position, element, self.cause) if part)
        return f"{message.rstrip('.')}. {self.remedy}" if self.remedy else message


class InputError(HfpathError):
    """A file, flag or argument is wrong. The command line ends with status 2.

    Examples
    --------
    >>> import hfpath as hf
    >>> try:
    ...     hf.read_measurement("examples/trap-bridge-synthetic.csv", frequency_unit="MHz")
    ... except hf.InputError as error:
    ...     print(error.cause)
    frequency_unit= contradicts column 1 ('f, kHz')
    """


class NotApplicable(InputError):
    """The hand method has no answer for this path. Simulation is not affected.

    Examples
    --------
    >>> import hfpath as hf
    >>> try:
    ...     hf.estimate(hf.load("examples/ring.xml"))
    ... except hf.NotApplicable as error:
    ...     print(error.cause)
    line 'west-north' is part of a ring, and the hand method knows only one way between two ports
    """


class OutputError(HfpathError):
    """A result could not be written. The command line ends with status 2.

    Examples
    --------
    >>> import os
    >>> import hfpath as hf
    >>> os.mkdir("folder.s1p")
    >>> try:
    ...     hf.write_touchstone(hf.read_touchstone("examples/trap-synthetic.s1p"), "folder.s1p")
    ... except hf.OutputError as error:
    ...     print(error.file)
    folder.s1p
    """


class SimulatorError(HfpathError):
    """A solver is missing, or gave no usable data. The command line ends with status 3.

    Examples
    --------
    >>> import hfpath as hf
    >>> path = hf.load("examples/book-5-1.xml")
    >>> try:
    ...     result = hf.simulate(path)
    ... except hf.SimulatorError:  # ngspice is not installed, say
    ...     result = hf.simulate(path, engine="native")
    """

    exit_status = 3


def together(errors: Sequence[InputError]) -> InputError:
    """The first error, carrying the rest."""
    errors[0].others = tuple(errors[1:])
    return errors[0]


def option(keyword: str, value: str = "", *, flag: str = "") -> str:
    """An option as the user would write it: ``--engine native``, or ``engine="native"``."""
    if on_command_line.get():
        return f"--{flag or keyword.replace('_', '-')} {value}".rstrip()
    return f'{keyword}="{value}"' if value else f"{keyword}="


def quote(text: object) -> str:
    """Show a user's text in a message: short, on one line, without control characters."""
    shown = str(text)
    return repr(shown if len(shown) <= _LONGEST_QUOTE else shown[:_LONGEST_QUOTE] + "...")


def look_alike(first: str, second: str) -> bool:
    """Whether two names differ only in Cyrillic letters that look like Latin ones."""
    return first != second and latin_shapes(first) == latin_shapes(second)


def latin_shapes(name: str) -> str:
    return name.translate(_LOOK_ALIKES)


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """A remedy that names the nearest choice, and all of them if they are few."""
    names = list(dict.fromkeys(choices))
    if not names:
        return "There is none to choose from."
    if twin := next((name for name in names if look_alike(name, wrong)), None):
        return f"It looks like {quote(twin)}, but one has Cyrillic letters and the other Latin."
    by_folded = {name.casefold(): name for name in names}
    probe = wrong[:_LONGEST_QUOTE].casefold()
    nearest = difflib.get_close_matches(probe, by_folded, n=1)
    guess = f"Did you mean {quote(by_folded[nearest[0]])}? " if nearest else ""
    if len(names) <= _MOST_CHOICES_LISTED:
        return f"{guess}Valid choices: {', '.join(map(quote, names))}."
    closest = difflib.get_close_matches(probe, by_folded, n=6, cutoff=0)
    return f"{guess}Nearest choices: {', '.join(quote(by_folded[name]) for name in closest)}."
