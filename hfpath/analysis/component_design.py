"""A component designed for a line, and held against its own nameplate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from hfpath.analysis.component_bench import check_component
from hfpath.description.single_components import component_xml, design
from hfpath.measurements.check_result import Check
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.designs import values_for_line
from hfpath.models.equipment.norm_tables import tabulated, unused_table_options
from hfpath.models.equipment.roles import ROLES
from hfpath.results import AnalysisResult, Table


@dataclass(frozen=True, eq=False)
class CheckedDesign(AnalysisResult):
    """``check`` is None for a component with no rated frequency."""

    component: Component
    xml: str
    check: Check | None
    warnings: tuple[str, ...]

    def _title(self) -> str:
        return f"Design of {self.component.name}"

    def _values(self) -> list[dict[str, object]]:
        values, units = self.component.network.values(), self.component.network.units()
        return [{"name": name, "value": values[name], "unit": units[name]} for name in values]

    def _answer(self) -> dict[str, object]:
        check = self.check._answer() if self.check else None
        name = self.component.name
        return {"name": name, "values": self._values(), "xml": self.xml, "check": check}

    def _tables(self) -> dict[str, Table]:
        return {"values": Table.of_records(self._values())}


def design_for_line(
    role: str,
    kind: str | None,
    given: Mapping[str, object],
    *,
    id: str | None,
    voltage: float | None,
    scheme: str | None,
) -> CheckedDesign:
    """What is not ``given`` comes from the book's tables 6.1 and 6.3, for this line."""
    defaults = values_for_line(ROLES[role], kind, bool(given.get("lossless")), voltage, scheme)
    if "blocking_impedance" in given:
        defaults.pop("resistance", None)
    component = design(role, kind, id=id, **{**defaults, **given})
    xml, check, warnings = component_xml(component), None, []
    tables_used = not defaults.keys() <= given.keys()
    if component.nameplate.span is not None:
        line_impedance = None
        if ROLES[role].blocks:  # A trap's nameplate names no line.
            line_impedance, tables_used = tabulated(voltage, scheme)["line_impedance"], True
        check = check_component(component, line_impedance=line_impedance)
        if not check.passed:
            warnings.append(f"the design {check.verdict}")
    if not tables_used:
        warnings += unused_table_options(voltage, scheme)
    return CheckedDesign(component, xml, check, tuple(warnings))
