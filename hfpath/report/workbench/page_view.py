"""The drawings, curves and forms of one solution, as the page shows them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from hfpath.analysis.comparison import compare
from hfpath.analysis.result_files import checked_against
from hfpath.description.inventory import DEFINITIONS, IN_PLACE, InventoryItem
from hfpath.errors import HfpathError
from hfpath.models.equipment.component import Component
from hfpath.models.equipment.roles import ROLES
from hfpath.models.topology import all_lines
from hfpath.numerics.lumped import LumpedNetwork
from hfpath.report.diagram.cross_sections import cross_sections
from hfpath.report.diagram.one_line import diagram_panels
from hfpath.report.plots.overlays import Overlay, prepare_overlays
from hfpath.report.schematic.schematic_svg import schematic_svg
from hfpath.report.text.wording import statement
from hfpath.report.workbench import dropped_files, live_charts
from hfpath.report.workbench.drawn_charts import LiveChart, drawn_charts
from hfpath.report.workbench.live_charts import CHECKED, EARLIER, ESTIMATE, PRESENT
from hfpath.report.workbench.page_settings import (
    DroppedFile,
    Json,
    PageSettings,
)
from hfpath.report.workbench.page_solution import PageSolution

_DIAGRAM_WIDTH = 720  # a simple path then fits half a laptop's screen, with legible labels
_SCOPES = {
    IN_PLACE: "A change holds for the {} at this place only.",
    DEFINITIONS: "A change holds for every {} of this type, but for parts set at one place.",
}
_schematic = lru_cache(32)(schematic_svg)


class PageView:
    def __init__(
        self,
        files: dropped_files.DroppedFiles,
        settings: PageSettings,
        solution: PageSolution,
        earlier: PageSolution | None,
    ) -> None:
        self._files, self._settings, self._solution = files, settings, solution
        # An earlier curve between other ports would pass for a change.
        comparable = earlier and earlier is not solution and earlier.ports == solution.ports
        self._earlier = earlier if comparable else None
        self._inventory = solution.inventory
        self._overlays: list[Overlay] = []
        self._measured: list[LiveChart] = []
        traps = (item for item, part in self._inventory.equipment() if ROLES[part.role].blocks)
        items = self._inventory.items
        self._item = items.get(settings.selected) or next(traps, None) or next(iter(items.values()))
        self._dropped = list(map(self._file, settings.dropped[: dropped_files.MOST_DROPPED]))
        self._comparison = compare(solution.result, estimate=ESTIMATE in settings.curves)

    def charts(self) -> list[LiveChart]:
        solution, names = self._solution, self._settings.curves
        runs = {PRESENT: solution.result, EARLIER: self._earlier and self._earlier.result}
        drawn = {k: run for k, run in (runs | {CHECKED: solution.checked}).items() if run}
        own = list(live_charts.path_charts(drawn, self._overlays, self._comparison, names))
        return [*own[:1], *self._measured, *self._bench(self._item), *own[1:]]

    def answer(self) -> Json:
        solution, comparison, items = self._solution, self._comparison, self._inventory.items
        path, result = solution.path, solution.result
        warnings = [*result.warnings, *(solution.checked.warnings if solution.checked else ())]
        warnings += [f"Hand method: {text}" for text in comparison.method_warnings]
        lacking = [comparison.reason] if comparison.reason else list(comparison.gaps)
        warnings += [f"The hand method gives no curve: {text}" for text in lacking]
        return {
            "number": solution.number,
            "title": path.name,
            "state": path.state or "",
            "engine": self._engine(),
            "checked": bool(solution.checked),
            "warnings": list(map(statement, dict.fromkeys(warnings))),
            "diagram": "".join(diagram_panels(path, _DIAGRAM_WIDTH)),
            "ports": [port.name for port in path.ports],
            "between": solution.ports,
            "items": [_listed(each) for each in items.values()],
            "selected": self._selected(self._item),
            "dropped": self._dropped,
            **drawn_charts(self.charts(), self._settings, result.frequency / 1e3),
        }

    def _engine(self) -> str:
        result, checked = self._solution.result, self._solution.checked
        if result.engine != "native":
            return f"Solved in ngspice {result.engine_version}."
        if not checked:
            return "Solved by the native solver."
        text = f"ngspice {checked.engine_version} differs from {checked_against(result.path)} by"
        if len(result.path.ports) > 1:
            most = abs(checked.attenuation_db() - result.attenuation_db()).max()
            text += f" {most:.2g} dB in attenuation and"
        return f"{text} {checked.max_s_error:.1e} in S at most."

    def _selected(self, item: InventoryItem) -> Json:
        component = self._inventory.component(item)
        return _listed(item) | {
            "about": _SCOPES[item.group].format(ROLES[component.role].noun) if component else "",
            "drawings": [_schematic(component)] if component else self._cross_sections(item),
            "related": [_listed(other) for other in self._inventory.related(item)],
        }

    def _cross_sections(self, item: InventoryItem) -> list[str]:
        path = self._solution.path
        if item.kind in ("tower", "cable-type"):
            with next(iter(item.tag.inside), item.tag).own_units():  # as in the table beside it
                drawn = cross_sections(path, narrow=True)
            return [svg for name, svg in drawn if name == item.name]
        lines = [line.name for line in all_lines(path) if line.address == item.name]
        if lines and item.kind in ("line", "branch", "cable"):
            return [svg for _, svg in cross_sections(path, lines[0], narrow=True)]
        return []

    def _models(self, item: InventoryItem) -> dict[str, Component]:
        """The earlier component if it differs, and the present one, where they are of parts."""
        found = {}
        for label, solution in ((EARLIER, self._earlier), (PRESENT, self._solution)):
            if solution and (same := solution.inventory.items.get(item.key)):
                model = solution.inventory.component(same)
                if model and isinstance(model.body, LumpedNetwork):
                    found[label] = model
        if len(found) == 2:
            old, new = found.values()
            if old.body != new.body and old.pins == new.pins:
                return found
        return {PRESENT: found[PRESENT]} if PRESENT in found else {}

    def _bench(self, item: InventoryItem) -> Iterator[LiveChart]:
        measured = any(each.against == item.key for each in self._settings.dropped)
        if "bench" in self._settings.curves and not measured and (models := self._models(item)):
            yield from live_charts.bench_charts(item.name, models, self._solution.result.frequency)

    def _file(self, dropped: DroppedFile) -> Json:
        """A file that cannot be drawn says why, and costs the page nothing else."""
        name, notes, error = self._files.names().get(dropped.number, ""), list[str](), ""
        try:
            measurement = self._files.read(dropped)
            if dropped.against:
                item, component = dropped_files.measured_component(dropped, self._inventory)
                readings = dropped_files.bench_readings(dropped, measurement, component)
                notes, models = [*measurement.notes, *readings.notes], self._models(item)
                self._measured += live_charts.reading_charts(
                    item.name, models, readings, name, dropped.number
                )
            else:
                self._overlays += prepare_overlays(self._solution.result, {name: measurement})
                notes = list(self._overlays[-1].notes)
            notes = [statement(self._files.plain(note)) for note in notes]
            columns = measurement.columns
        except HfpathError as failure:
            error, columns = self._files.plain(str(failure)), ()
        return {"number": dropped.number, "notes": notes, "error": error, "columns": columns}


def _listed(item: InventoryItem) -> Json:
    kind, equipment = item.key.partition(":")[0], bool(item.holder)
    named = {"key": item.key, "name": item.name, "label": item.label, "group": item.group}
    return named | {"kind": kind, "equipment": equipment}
