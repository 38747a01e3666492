"""The analyses that run from the page: each one's form, and its call of the command's function."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import hfpath as hf
from hfpath.description.inventory import Inventory
from hfpath.description.roots import Path
from hfpath.display_units import readable
from hfpath.errors import InputError
from hfpath.models.topology import all_lines
from hfpath.report.views import Summary
from hfpath.report.workbench import takeovers
from hfpath.report.workbench.analysis_forms import (
    Choice,
    Entry,
    FilledForm,
    plain_choices,
    separated,
)
from hfpath.report.workbench.dropped_files import DroppedFiles, measured_component
from hfpath.report.workbench.page_settings import DroppedFile
from hfpath.report.workbench.takeovers import Takeover
from hfpath.results import AnalysisResult

if TYPE_CHECKING:
    from hfpath.measurements.measurement import Measurement

CHANNELS = "channels"

_EVERY_STATE, _LEFT_OUT = "all", "left out"
_GOALS = [
    ("reflection", "minimum reflected power"),
    ("loss", "minimum loss"),
    ("isolation", "maximum isolation"),
    ("blocking", "maximum blocking resistance"),
    ("blocking-impedance", "maximum blocking impedance"),
]
_SERIES = re.compile(r"(.*?)\s*\b(E\d+)", re.I)


@dataclass(frozen=True)
class Subject:
    """What the page shows: the path in its state, the two chosen ports, and the dropped files."""

    path: Path
    inventory: Inventory
    ports: Sequence[str]
    dropped: Sequence[DroppedFile]
    files: DroppedFiles

    def file_choices(self, *, of_path: bool) -> list[Choice]:
        names = self.files.names()
        fitting = (each.number for each in self.dropped if of_path != bool(each.against))
        return [(str(number), names[number]) for number in fitting if number in names]

    def measured(self, number: str | None) -> tuple[DroppedFile, Measurement]:
        (dropped,) = (each for each in self.dropped if str(each.number) == number)
        return dropped, self.files.read(dropped)

    def parameter_choices(self, *, lumped: bool = False) -> list[Choice]:
        return [
            (each.address, f"{each.address} ({readable(each.value, each.unit, 4).strip()})")
            for each in self.path.parameters()
            if not each.wire and not each.address.startswith("sweep")
            if not lumped or each.kind != "attribute" or each.unit in ("H", "F", "ohm")
        ]


@dataclass(frozen=True)
class Finding:
    """``summary`` is only for a result that the page words more fully than its view does."""

    result: AnalysisResult
    takeover: Takeover | None = None
    measured: Sequence[DroppedFile] = ()
    summary: Summary | None = None


@dataclass(frozen=True)
class Analysis:
    """``lacks`` says what the user must bring first, or is empty."""

    title: str
    about: str
    entries: Callable[[Subject], Iterator[Entry]]
    run: Callable[[Subject, FilledForm, Executor], Finding]
    lacks: Callable[[Subject], str] = lambda _: ""


def _lacks_channel(subject: Subject) -> str:
    settings = subject.path.settings
    found = settings.channels or settings.channel
    return "" if found else "The path has no channel. Add one to get its margin and level sheet."


def _lacks_path_file(subject: Subject) -> str:
    found = subject.file_choices(of_path=True)
    return "" if found else "Add a measurement of the whole path first."


def _lacks_component_file(subject: Subject) -> str:
    found = subject.file_choices(of_path=False)
    return "" if found else "Add a measurement of a trap or a filter first."


def _budget(subject: Subject, _form: FilledForm, _executor: Executor) -> Finding:
    from hfpath.analysis.planning.band_levels import Running
    from hfpath.analysis.planning.channel_network import ChannelNetwork
    from hfpath.analysis.planning.margins import budget_of
    from hfpath.report.views.channels import level_summary, margins_summary

    budget = budget_of(ChannelNetwork.of(subject.path, None), Running(here=True))
    every_sheet = level_summary(budget, list(budget.worst))
    return Finding(budget, summary=[*margins_summary(budget), *every_sheet])


def _states_entry(subject: Subject, *, all_first: bool) -> Entry:
    choices = [("", "the state that is shown"), (_EVERY_STATE, "all states")]
    if all_first:
        choices.reverse()
    return Entry("states", "In", "choice", choices, rare=not subject.path.states)


def _states(subject: Subject, form: FilledForm) -> list[str | None]:
    path = subject.path
    return [None, *path.states] if form.text("states") == _EVERY_STATE else [path.state]


def _tune_entries(subject: Subject) -> Iterator[Entry]:
    hint = "half to twice; or 1-3 mH, or 20 % E12"
    yield Entry("parts", "Adjust", "bounds", subject.parameter_choices(lumped=True), hint)
    yield Entry("goal", "For", "choice", _GOALS)
    yield Entry("band", "Over the band", hint="the sweep; or 148-152", unit="kHz")
    yield _states_entry(subject, all_first=False)
    yield Entry("at", "Or at", hint="such as 150; 170", unit="kHz", rare=True)
    yield Entry("points", "Meter at", hint="the port; or a point of the level sheet", rare=True)
    yield Entry("max-loss", "Loss at most", unit="dB", rare=True)
    yield Entry("max-loss-rise", "Loss rises by at most", unit="dB", rare=True)


def _tune(subject: Subject, form: FilledForm, _: Executor) -> Finding:
    parts, taps, series = dict[str, str | None](), dict[str, list[str]](), dict[str, str]()
    for address, text in form.bounds("parts").items():
        if len(separated(text)) > 1:
            taps[address] = separated(text)
        elif named := _SERIES.fullmatch(text):
            parts[address], series[address] = named[1] or None, named[2]
        else:
            parts[address] = text or None
    if not parts and not taps:
        raise InputError("nothing is chosen to be adjusted", "Add a value after Adjust.")
    goal, pair = form.text("goal") or "", subject.ports if subject.ports[1:] else None
    tuning = hf.tune(
        subject.path,
        parts,
        taps=taps,
        series=series,
        goal=goal,
        band=form.text("band"),
        frequency=form.several("at") or None,
        states=_states(subject, form),
        ports={"reflection": subject.ports[:1], "loss": pair, "isolation": pair}.get(goal),
        points=form.several("points") or None,
        max_loss=form.text("max-loss"),
        max_loss_rise=form.text("max-loss-rise"),
        loss_ports=None if goal == "isolation" else pair,
    )
    return Finding(tuning, takeovers.of_path("Take the tuned values", subject.path, tuning.path))


def _study_entries(subject: Subject) -> Iterator[Entry]:
    figures = [("", "no"), *plain_choices(("attenuation", "return-loss", "ripple"))]
    yield _states_entry(subject, all_first=True)
    yield Entry("switching", "Every switching of the line ends", "flag")
    yield Entry("any-station", "Any passive station", "flag")
    yield Entry("sensitivity", "Rank the parameters by", "choice", figures)
    yield Entry("temperature", "Temperatures", hint="such as -20; 35", unit="degC")
    yield Entry("ice", "Ice", hint="such as 0; 10", unit="mm")
    yield Entry("earth", "Earth", hint="such as 30; 1000", unit="ohm*m", rare=True)
    yield Entry("vary", "Vary", "bounds", subject.parameter_choices(), "79 km; 81 km", rare=True)
    yield Entry("tolerance", "Tolerance of the parts", unit="%", rare=True)
    yield Entry("rank", "Rank the coupling schemes", "flag", rare=True)
    yield Entry("isolation", "The minimum loss is the worst", "flag", rare=True)
    yield Entry("width", "Channel width", hint="4", unit="kHz", rare=True)
    yield Entry("max-attenuation", "Attenuation at most", unit="dB", rare=True)
    yield Entry("max-ripple", "Ripple at most", unit="dB", rare=True)
    yield Entry("min-return-loss", "Return loss at least", unit="dB", rare=True)


def _study(subject: Subject, form: FilledForm, executor: Executor) -> Finding:
    study = hf.study(
        subject.path,
        states=_states(subject, form),
        switching=form.flag("switching"),
        any_station=form.flag("any-station"),
        sensitivity=form.text("sensitivity") or False,
        temperature=form.several("temperature"),
        ice=form.several("ice"),
        earth=form.several("earth"),
        vary={address: separated(text) for address, text in form.bounds("vary").items()},
        tolerance=form.text("tolerance"),
        rank=form.flag("rank"),
        isolation=form.flag("isolation"),
        channel_width=form.text("width") or "4 kHz",
        max_attenuation=form.text("max-attenuation"),
        max_ripple=form.text("max-ripple"),
        min_return_loss=form.text("min-return-loss"),
        ports=subject.ports,
        executor=executor,
    )
    return Finding(study, takeovers.of_worst_case(subject.path, study))


def _probe_entries(subject: Subject) -> Iterator[Entry]:
    equipment = [
        item.name
        for item, _ in subject.inventory.equipment()
        if item.holder and item.holder.attribute
    ]
    lines = [line.name for line in all_lines(subject.path)]
    yield Entry("at", "At", hint="the sweep; or 150; 170", unit="kHz")
    yield Entry("power", "Power", hint="1; or 40 dBm", unit="W")
    yield Entry("only", "Only", "list", plain_choices(equipment), "every part")
    yield Entry("along", "Standing wave along", "list", plain_choices(lines), "no line")


def _probe(subject: Subject, form: FilledForm, _: Executor) -> Finding:
    found = hf.probe(
        subject.path,
        form.several("at") or None,
        power=form.text("power") or 1.0,
        port=subject.ports[0],
        only=form.several("only"),
        along=form.several("along"),
    )
    return Finding(found)


def _calibration_entries(subject: Subject) -> Iterator[Entry]:
    path, parameters = subject.path, subject.parameter_choices()
    # The page's own state and ports come first, and so hold unless others are chosen.
    states = dict.fromkeys([path.state or "", "", *path.states])
    taken = [
        (f"state {name}", f"measured in {name}" if name else "as described") for name in states
    ]
    names = [port.name for port in path.ports]
    for number, file in subject.file_choices(of_path=True):
        yield Entry(f"state {number}", file, "choice", [*taken, (_LEFT_OUT, "left out")])
        for end, port in zip(("from", "to"), subject.ports, strict=False):
            ports = plain_choices(dict.fromkeys([port, *names]))
            yield Entry(f"{end} {number}", f"{file} {end}", "choice", ports, rare=True)
    yield Entry("parameters", "Also fit", "bounds", parameters, "half to twice; or 100-200 m, 20 %")
    yield Entry("only", "Fit nothing else", "flag", rare=True)
    yield Entry("hold", "Keep as described", "list", parameters, rare=True)


def _calibrate(subject: Subject, form: FilledForm, _: Executor) -> Finding:
    files, measurements, states, ports = [], [], [], []
    for number, _name in subject.file_choices(of_path=True):
        if (state := form.text(f"state {number}") or "") == _LEFT_OUT:
            continue
        dropped, measurement = subject.measured(number)
        ends = [form.text(f"{end} {number}") for end in ("from", "to")[: len(subject.ports)]]
        files.append(dropped)
        measurements.append(measurement)
        states.append(state.removeprefix("state "))
        # A file of more ports than two has them in the path's own order.
        ports.append(None if measurement.network and measurement.network.nports > 2 else ends)
    found = hf.calibrate(
        subject.path,
        measurements,
        {address: text or None for address, text in form.bounds("parameters").items()},
        states=states,
        ports=ports,
        hold=form.several("hold"),
        only=form.flag("only"),
    )
    label = "Take the calibrated values"
    return Finding(found, takeovers.of_path(label, subject.path, found.path), files)


def _diagnosis_entries(subject: Subject) -> Iterator[Entry]:
    yield Entry("file", "Measurement", "choice", subject.file_choices(of_path=True))


def _diagnose(subject: Subject, form: FilledForm, _: Executor) -> Finding:
    dropped, measurement = subject.measured(form.text("file"))
    found = hf.diagnose(
        subject.path, measurement, ports=subject.ports if subject.ports[1:] else None
    )
    fitted = found.fitted_path if found.candidates else None
    label = "Take the first candidate's values, but no fault"
    takeover = takeovers.of_path(label, subject.path, fitted) if fitted else None
    return Finding(found, takeover, [dropped])


def _fit_entries(subject: Subject) -> Iterator[Entry]:
    models = [("", "the parts as described"), ("auto", "no schematic: find a circuit")]
    yield Entry("file", "Measurement", "choice", subject.file_choices(of_path=False))
    yield Entry("model", "With", "choice", models)
    yield Entry("vary", "Parts to vary", hint="the main ones; or C1, C2")
    yield Entry("error", "Instrument's error", hint="5, or with no schematic the scatter", unit="%")
    yield Entry("known", "Known values", hint="with no schematic: L1 = 0.5 mH", rare=True)
    yield Entry("band", "Over the band", hint="all readings", unit="kHz", rare=True)


def _fit(subject: Subject, form: FilledForm, _: Executor) -> Finding:
    dropped, measurement = subject.measured(form.text("file"))
    item, component = measured_component(dropped, subject.inventory)
    if form.text("model") and form.text("vary"):
        raise InputError("with no schematic there are no parts to vary", "Empty that box.")
    if form.text("known") and not form.text("model"):
        raise InputError("known values are for a fit with no schematic", "Empty that box.")
    known = (text.partition("=") for text in form.several("known"))
    fit = hf.fit_component(
        form.text("model") or component,
        measurement,
        vary=form.text("vary") or (),
        error=form.text("error"),
        band=form.text("band"),
        side=dropped.side or None,
        known={name.strip(): value.strip() for name, _, value in known},
    )
    take = takeovers.of_circuit if form.text("model") else takeovers.of_parts
    return Finding(fit, take(item, component, fit.component), [dropped])


ANALYSES = {
    CHANNELS: Analysis(
        "Channels",
        "Each channel's margin in its worst case, and its level sheet.",
        lambda _: iter(()),
        _budget,
        _lacks_channel,
    ),
    "tune": Analysis(
        "Tune",
        "Finds the values that make the worst case the best. Write taps as 1 mH; 1.5 mH; 2 mH.",
        _tune_entries,
        _tune,
    ),
    "study": Analysis(
        "Worst case", "Solves every combination of these conditions.", _study_entries, _study
    ),
    "probe": Analysis(
        "Probe",
        "The voltage, current and dissipation of each part, while the first port sends a tone.",
        _probe_entries,
        _probe,
    ),
    "fit": Analysis(
        "Fit",
        "Fits a trap or a filter to its measurement.",
        _fit_entries,
        _fit,
        _lacks_component_file,
    ),
    "calibrate": Analysis(
        "Calibrate",
        "Fits the lengths, earth, sag and stations to measurements of the healthy path.",
        _calibration_entries,
        _calibrate,
        _lacks_path_file,
    ),
    "diagnose": Analysis(
        "Faults",
        "Ranks the faults that would explain a measurement of the path.",
        _diagnosis_entries,
        _diagnose,
        _lacks_path_file,
    ),
}
