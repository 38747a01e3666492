"""Is this installation whole, and does ngspice give right answers?"""

from __future__ import annotations

import importlib
import importlib.metadata
import os
import platform
import subprocess
import sys
from dataclasses import dataclass

from hfpath.engines.ngspice_process import LIBRARY_HINT, find_shared_library, prepare_pyspice
from hfpath.errors import HfpathError
from hfpath.files import one_line
from hfpath.version import __version__

_MODULES = {
    "numpy": "numpy",
    "scipy": "scipy.linalg",
    "lxml": "lxml.etree",
    "scikit-rf": "skrf",
    "PySpice": "PySpice.Spice.Netlist",
    "matplotlib": "matplotlib",
    "schemdraw": "schemdraw",
    "jinja2": "jinja2",
}


@dataclass(frozen=True)
class InstallationCheck:
    subject: str
    ok: bool
    detail: str
    required: bool = True


def examine() -> list[InstallationCheck]:
    checks = [
        InstallationCheck("hfpath", True, f"{__version__} on Python {platform.python_version()}")
    ]
    checks += [_package(name, module) for name, module in _MODULES.items()]
    if all(check.ok for check in checks):
        checks += [_ngspice(), _shared_library()]
    return checks


def _package(name: str, module: str) -> InstallationCheck:
    try:
        importlib.import_module(module)
        return InstallationCheck(name, True, importlib.metadata.version(name))
    except ImportError as error:
        return InstallationCheck(name, False, f"{error}. Install hfpath again.")


def _ngspice() -> InstallationCheck:
    from hfpath.analysis.simulation import simulate
    from hfpath.description.starter import STARTER
    from hfpath.description.xml_files import load
    from hfpath.engines.fitted_netlist import AGREEMENT

    path = load(STARTER)
    try:
        short = path.with_values({"sweep.points": 11})
        result = simulate(short, engine="ngspice", timeout=60)
    except HfpathError as error:
        return InstallationCheck("ngspice", False, str(error))
    detail = f"{result.engine_version}; a trial path is {result.distance:.1e} from the exact one"
    return InstallationCheck(
        "ngspice", result.distance is not None and result.distance <= AGREEMENT, detail
    )


def _shared_library() -> InstallationCheck:
    """PySpice runs in a process of its own, which a library that does not suit it can crash."""
    if (found := find_shared_library()) is None:
        absent = f"not found; only PySpice's own simulator needs it. {LIBRARY_HINT}"
        return InstallationCheck("libngspice", False, absent, required=False)
    try:
        ran = subprocess.run(
            [sys.executable, "-c", f"from {__name__} import try_pyspice; try_pyspice()"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=60,
            env={**os.environ, "PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(sys.path)},
        )
        last_words = one_line(ran.stderr.strip().rpartition("\n")[2])
        trouble = (last_words or f"status {ran.returncode}") if ran.returncode else ""
    except (OSError, subprocess.TimeoutExpired) as error:
        trouble = type(error).__name__
    outcome = f"PySpice fails with it: {trouble}" if trouble else "PySpice ran a trial circuit"
    return InstallationCheck("libngspice", not trouble, f"{found}; {outcome}", required=False)


def try_pyspice() -> None:
    """Exit with a message unless PySpice gives a divider's closed form."""
    from PySpice.Spice.Netlist import Circuit

    prepare_pyspice()
    circuit = Circuit("divider")
    circuit.V("source", "top", 0, "DC 0 AC 1")
    circuit.R("upper", "top", "middle", 3.0)
    circuit.R("lower", "middle", 0, 1.0)
    sweep = circuit.simulator().ac(
        variation="lin", start_frequency=1e5, stop_frequency=2e5, number_of_points=3
    )
    if abs((ratio := complex(sweep["middle"].as_ndarray()[0])) - 0.25) > 1e-6:
        sys.exit(f"a divider of 0.25 gives {ratio:.6g}")
