"""The command line: arguments in, tables and progress out.

Each command is a module with ``add_arguments(parser)`` and ``run(args) -> int``. Only the chosen
one is imported, which keeps ``--help`` quick.
"""

from __future__ import annotations

import argparse
import atexit
import contextvars
import gc
import importlib.util
import io
import os
import re
import signal
import sys
from collections.abc import Sequence
from types import FrameType

from hfpath.errors import HfpathError, on_command_line
from hfpath.version import __version__

__all__ = ["main"]

COMMANDS = {
    "init": "write a path description to start from",
    "import": "read conductors, towers and lines from OpenDSS, PSCAD or RTDS files",
    "simulate": "simulate a path, and write its report, CSV, Touchstone file and netlist",
    "view": "build and edit a path in the browser, with live curves",
    "netlist": "write an ngspice deck, or a deck or library for another simulator",
    "export": "write a path, line or component as Touchstone",
    "transient": "simulate a path's response to a step, a tone burst or a waveform",
    "probe": "show each part's voltage, current and dissipation, and standing waves",
    "modes": "show the modal parameters of each line and cable",
    "estimate": "estimate the attenuation by the hand method, term by term",
    "noise": "compute corona noise and a channel's margin over it",
    "study": "find the worst case over states, weather and tolerances; rank phases and bands",
    "tune": "choose the values of parts for the best match, loss, isolation or blocking",
    "channels": "compute each named channel's margin over noise and interference",
    "plan": "assign frequencies to the channels of a network",
    "diagnose": "compare a measured path with its model, and rank possible faults",
    "calibrate": "fit a path's lengths, earth, sag and stations to its measurements",
    "design": "design a line trap, coupling filter, tuner, separation filter or hybrid",
    "bench": "simulate one component on a test bench",
    "check": "check a component's model or measurement against its specification",
    "measured": "show how a file of measured data is read",
    "fit": "fit a component's model to a measurement, or find a circuit for it",
    "convert": "convert a Touchstone file or a measured table",
    "catalog": "list conductors, towers, cables, traps and filters",
    "doctor": "check the installation",
}

_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def build_parser(command: str | None) -> argparse.ArgumentParser:
    """The parser, with the arguments of one command filled in."""
    parser = argparse.ArgumentParser(
        prog="hfpath",
        description="Power-line carrier paths: from a description to a netlist and Touchstone.",
        epilog="Exit status: 0 success, 1 a limit is not met, 2 bad input, 3 the simulator failed.",
    )
    parser.add_argument("--version", action="version", version=f"hfpath {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # Abbreviated flags would become promises that a later flag breaks.
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == command:
            module = importlib.import_module(f"hfpath.cli.commands.{name}")
            # Before Python 3.14, argparse takes -20degC for a flag.
            sub._negative_number_matcher = re.compile(r"-\.?\d")
            module.add_arguments(sub)
            sub.add_argument(
                "--json", action="store_true", help="print one JSON object in place of the summary"
            )
            sub.set_defaults(run=module.run)
    return parser


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        _prepare_process()
    caller = on_command_line.set(True)
    try:
        command = next((word for word in words if word in COMMANDS), None)
        args = build_parser(command).parse_args(words)
        if argv is None and command != "doctor":  # which must run even if numpy is broken
            _put_off_numpy_tools()
        from hfpath.cli.output import showing_progress  # late, to keep --help quick

        with showing_progress():
            # A command may choose the units that its text is shown in, and that ends with it.
            status = int(contextvars.copy_context().run(args.run, args))
        sys.stdout.flush()
    except HfpathError as error:
        print(f"hfpath: error: {error}", file=sys.stderr)
        return error.exit_status
    except KeyboardInterrupt:
        print("hfpath: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except MemoryError:
        print("hfpath: error: out of memory. Use fewer points or ports.", file=sys.stderr)
        return HfpathError.exit_status
    except OSError as error:
        if argv is None:  # or Python would fail again, as it flushes stdout on its way out
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 0
        print(f"hfpath: error: {error}. Check the free space and permissions.", file=sys.stderr)
        return HfpathError.exit_status
    finally:
        on_command_line.reset(caller)
    return status


def _put_off_numpy_tools() -> None:
    """scipy touches every name in numpy, and so would import tools that no command uses.

    They take longer than the rest of numpy. Each now loads only if something is read from it.
    """
    import numpy as np

    for tool in ("f2py", "testing"):
        name = f"numpy.{tool}"
        if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, tool, module)


def _prepare_process() -> None:
    # The matrices are small: BLAS threads only fight each other.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # schemdraw tries its matplotlib backend on import, which takes as long as the model fits.
    # Schematics are drawn as SVG, and without that backend schemdraw does just that.
    sys.modules.setdefault("schemdraw.backends.mpl", None)  # type: ignore[arg-type]
    # Imports make many objects and little garbage. By default the collector walks them often.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # nor need it walk them once more on the way out
    # A kill then unwinds like Ctrl-C, which stops ngspice and removes drafts.
    for number in (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP")):
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _interrupt)
    if sys.stdout is None:  # closed by the caller
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
