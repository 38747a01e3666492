"""The first step of every analysis: the circuit to solve, and the description's warnings."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from hfpath.analysis.description_warnings import description_warnings
from hfpath.analysis.result import PortName
from hfpath.analysis.soil_permittivity import permittivity_warnings
from hfpath.analysis.station_resonance import resonance_warnings
from hfpath.generators.path_circuit import build_circuit
from hfpath.models.chosen_ports import with_ports
from hfpath.models.path import ResolvedPath, require_path
from hfpath.models.spot_frequencies import at_frequencies
from hfpath.netlists.circuit import Circuit


@dataclass(frozen=True, eq=False)
class PreparedPath:
    """``path`` has the ports and the frequencies of this run."""

    path: ResolvedPath
    circuit: Circuit
    warnings: tuple[str, ...]


def prepare(
    path: ResolvedPath,
    *,
    frequency: ArrayLike | None = None,
    ports: Iterable[PortName] | PortName | None = None,
    span_by_span: bool = False,
    check_soil: bool = True,
) -> PreparedPath:
    """The check of the soil solves the path, so a study asks for it in only some of its cases."""
    require_path(path)
    chosen = at_frequencies(with_ports(path, ports), frequency)
    circuit = build_circuit(chosen, span_by_span=span_by_span)
    warnings = (*description_warnings(chosen), *resonance_warnings(chosen, circuit))
    if check_soil:
        whole_lines = build_circuit(chosen) if span_by_span else circuit
        warnings += tuple(permittivity_warnings(whole_lines, chosen.sweep.frequencies()))
    return PreparedPath(chosen, circuit, warnings)
