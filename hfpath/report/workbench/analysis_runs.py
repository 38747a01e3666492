"""The analyses that were run from the page, and their results as the page shows them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from hfpath.description.written_units import in_units_of
from hfpath.progress import between_steps
from hfpath.report.html.result_section import result_html
from hfpath.report.plots.charts import Chart
from hfpath.report.text.wording import decibels, statement
from hfpath.report.views import Summary, charts_of, load_all_views, summary_of
from hfpath.report.workbench.analyses import ANALYSES, CHANNELS, Finding, Subject
from hfpath.report.workbench.analysis_forms import FilledForm
from hfpath.report.workbench.drawn_charts import CHART_WIDTH
from hfpath.report.workbench.jobs import CaseExecutor, Job, Jobs
from hfpath.report.workbench.page_settings import DroppedFile, Json
from hfpath.results import AnalysisResult, tables_of

_PANEL_HEIGHT = 0.75  # against a report's, since the page's column is narrower


@dataclass
class ShownResult:
    """``inputs`` stand for the document that it is of, and ``taken_to`` for that once taken."""

    number: int
    inputs: object
    state: str | None
    finding: Finding
    files: Sequence[str]
    summary: Summary
    charts: Sequence[Chart]
    warnings: Sequence[str]
    html: Markup
    taken_to: object = None

    def is_outdated(self, inputs: object, dropped: Sequence[DroppedFile]) -> bool:
        return inputs != self.inputs or any(each not in dropped for each in self.finding.measured)

    def answer(self) -> Json:
        takeover, result = self.finding.takeover, self.finding.result
        return {
            "number": self.number,
            "state": self.state or "",
            "html": self.html,
            "tables": [name for name, table in tables_of(result).items() if len(table)],
            "take": takeover.label if takeover else "",
        }


class AnalysisRuns:
    """The last result of each analysis stays until the next one is there."""

    def __init__(self) -> None:
        self.jobs = Jobs[ShownResult]()
        self._started: dict[str, object] = {}
        self._results: dict[str, ShownResult] = {}
        self._fits: dict[object, tuple[str, ShownResult]] = {}

    def start(
        self, kind: str, subject: Subject, given: Mapping[str, Sequence[str]], inputs: object
    ) -> None:
        analysis = ANALYSES[kind]

        def work(job: Job[ShownResult]) -> ShownResult:
            load_all_views()
            if kind == CHANNELS:  # it runs unasked after every edit, so it must never be felt
                between_steps.set(job.give_way)
            with in_units_of(subject.path), CaseExecutor(job) as executor:
                form = FilledForm(analysis.entries(subject), given)
                finding = analysis.run(subject, form, executor)
                job.give_way()
                return _shown(job, inputs, subject, finding)

        self._collect()
        key = _key(kind, subject.path.state)
        self._started[key] = inputs
        self.jobs.start(key, work)

    def cancel(self, kind: str, state: str | None) -> None:
        if job := self.jobs.latest.get(_key(kind, state)):
            job.cancel()

    def _collect(self) -> None:
        for key, job in list(self.jobs.latest.items()):
            if job.answer and not job.cancelled:
                self._results[key] = shown = job.answer
                if shown.files:
                    fitted = type(shown.finding.result), *shown.files
                    self._fits[fitted] = ANALYSES[key].title, shown

    def result(self, kind: str, state: str | None = None) -> ShownResult | None:
        self._collect()
        return self._results.get(_key(kind, state))

    def status(self, inputs: object, state: str | None, dropped: Sequence[DroppedFile]) -> Json:
        """Of each analysis that has been started. A budget of earlier values is cancelled."""
        found = {}
        for kind in ANALYSES:
            if not (job := self.jobs.latest.get(key := _key(kind, state))):
                continue
            superseded = self._started[key] != inputs
            if superseded and kind == CHANNELS:
                job.cancel()
            running, (progress, share) = not job.ended.is_set(), job.progress()
            shown = self.result(kind, state)
            found[kind] = {
                "running": running,
                "progress": progress,
                "share": share,
                "superseded": superseded,
                "cancelled": job.cancelled and not superseded,
                "error": "" if superseded else job.error,
                "number": shown.number if shown else 0,
                "outdated": bool(shown and shown.is_outdated(inputs, dropped)),
                "taken": bool(shown and shown.taken_to == inputs),
            }
        return found

    def fits(self, inputs: object, dropped: Sequence[DroppedFile]) -> Iterator[tuple[str, Markup]]:
        """For the report: the last fit of each kind to each file that the page still has."""
        self._collect()
        numbers = {each.number for each in dropped}
        for title, shown in list(self._fits.values()):
            if not all(each.number in numbers for each in shown.finding.measured):
                continue
            remark = "Its values are not in the path of this report."
            if shown.taken_to == inputs:
                remark = "Its values are in the path of this report."
            elif shown.taken_to is not None or shown.is_outdated(inputs, dropped):
                remark = "Changes were made after this fit, so it may not hold for this report."
            body = result_html(shown.summary, shown.charts, shown.warnings)
            on = {
                each.against.partition(":")[2] or "the whole path"
                for each in shown.finding.measured
            }
            heading = f"{title}: {', '.join(shown.files)}, measured on {', '.join(on)}"
            yield heading, Markup("<p>{}</p>").format(remark) + body

    def forget(self) -> None:
        """For another document."""
        self.jobs.close()
        for each in (self.jobs.latest, self._results, self._fits):
            each.clear()


def _key(kind: str, state: str | None) -> str:
    """The margins follow each page's state. Any other result names the state that it is of."""
    return f"{kind} in {state}" if kind == CHANNELS and state else kind


def _shown(
    job: Job[ShownResult], inputs: object, subject: Subject, finding: Finding
) -> ShownResult:
    """The one way in which any result reaches the page."""
    result, names = finding.result, subject.files.names()
    plain: Callable[[str], str] = subject.files.plain
    summary = [
        plain(each) if isinstance(each, str) else each
        for each in finding.summary or summary_of(result)
    ]
    job.give_way()
    charts, warnings = charts_of(result), [statement(plain(text)) for text in result.warnings]
    job.give_way()
    html = result_html(summary, list(map(_lowered, charts)), warnings, CHART_WIDTH)
    return ShownResult(
        number=job.number,
        inputs=inputs,
        state=subject.path.state,
        finding=finding,
        files=[names.get(each.number, "") for each in finding.measured],
        summary=summary,
        charts=charts,
        warnings=warnings,
        html=html,
    )


def _lowered(chart: Chart) -> Chart:
    """Named rows need all their height."""
    if any(panel.y.names for panel in chart.panels):
        return chart
    return replace(chart, panel_height=min(chart.panel_height, _PANEL_HEIGHT))


def margins(budget: AnalysisResult) -> list[Json]:
    """Of a budget, the least first. Any other result has none."""
    from hfpath.analysis.planning.budget_result import NetworkBudget
    from hfpath.report.views.channels import verdict_lines

    if not isinstance(budget, NetworkBudget):
        return []
    return [
        {
            "margin": decibels(worst.margin_db, signed=True),
            "works": bool(worst.works),
            "lines": [line.strip() for line in verdict_lines(worst)],
        }
        for worst in sorted(budget.worst.values(), key=lambda each: each.margin_db)
    ]
