"""The quantities of a simulation under the names that its JSON and its CSV file give them."""

from __future__ import annotations

from itertools import combinations, product
from typing import TYPE_CHECKING, Any

from hfpath.models.path import ResolvedPath
from hfpath.numerics.arrays import RealArray
from hfpath.results import Table

if TYPE_CHECKING:
    from hfpath.analysis.comparison import Comparison
    from hfpath.analysis.result import Result


def columns(result: Result) -> dict[str, RealArray]:
    """The engineer's quantities by column name."""
    return _leading_columns(result) | _match_columns(result)


def _match_columns(result: Result) -> dict[str, RealArray]:
    found = {}
    for number in range(1, len(result.path.ports) + 1):
        found[f"port{number}_reflected_power_percent"] = result.reflected_power_percent(number)
        found[f"port{number}_swr"] = result.swr(number)
    return found


def _leading_columns(result: Result) -> dict[str, RealArray]:
    numbers = range(1, len(result.path.ports) + 1)
    found = {"frequency_hz": result.frequency}
    if len(numbers) > 1:
        found["attenuation_db"] = result.attenuation_db()
        found["group_delay_s"] = result.group_delay()
    for number in numbers:
        impedance = result.input_impedance(number)
        found[f"port{number}_resistance_ohm"] = impedance.real
        found[f"port{number}_reactance_ohm"] = impedance.imag
        found[f"port{number}_return_loss_db"] = result.return_loss_db(number)
    for source, receiver in list(combinations(numbers, 2))[1:]:
        found[f"attenuation_{source}_{receiver}_db"] = result.attenuation_db(source, receiver)
    return found


def sweep_table(result: Result, estimate_db: RealArray | None = None) -> Table:
    found: dict[str, Any] = _leading_columns(result)
    if estimate_db is not None:
        found["estimate_db"] = estimate_db
    ports = len(result.path.ports)
    between = "_" if ports > 9 else ""
    for receiver, source in product(range(ports), repeat=2):
        name, entry = f"s{receiver + 1}{between}{source + 1}", result._s[:, receiver, source]
        found[f"{name}_re"], found[f"{name}_im"] = entry.real, entry.imag
    found["engine"] = [result.engine] * len(result.frequency)
    return Table.of_columns(found | _match_columns(result))


def safe_side_keys(comparison: Comparison) -> dict[str, object]:
    """Whether a design by the estimate would hold."""
    return {
        "estimate_is_safe": comparison.estimate_is_safe,
        "largest_excess_db": comparison.largest_excess_db,
        "largest_excess_at_hz": comparison.largest_excess_at_hz,
        "estimate_gaps": comparison.gaps,
    }


def comparison_keys(comparison: Comparison) -> dict[str, object]:
    estimate = comparison.estimate
    return {
        "estimate_db": estimate.attenuation_db if estimate else None,
        "no_estimate_reason": None if estimate else comparison.reason or "it was not asked for",
        "mean_difference_db": comparison.mean_difference_db,
        "largest_difference_db": comparison.largest_difference_db,
        **safe_side_keys(comparison),
    }


def simulation_answer(result: Result, comparison: Comparison) -> dict[str, object]:
    averaging_rms, averaging_largest = result.span_averaging_db or (None, None)
    return {
        "name": result.path.name,
        "state": result.path.state,
        "engine": result.engine,
        "engine_version": result.engine_version,
        "distance": result.max_s_error,
        "ports": [{"name": port.name, "z0_ohm": port.z0} for port in result.path.ports],
        **columns(result),
        **comparison_keys(comparison),
        "terminated_ports": terminated_ports(result.path),
        "trans_hybrid_loss": [
            {"send": send, "receive": receive, "loss_db": loss}
            for (send, receive), loss in result.trans_hybrid_loss_db().items()
        ],
        "span_averaging_rms_db": averaging_rms,
        "span_averaging_largest_db": averaging_largest,
    }


def terminated_ports(path: ResolvedPath) -> list[str]:
    """The names of those that a run did not ask for."""
    asked = {port.name for port in path.ports}
    return [port.name for port in path.described.ports if port.name not in asked]
