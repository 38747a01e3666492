"""A study's rows: as text for people, and as figures for CSV and JSON."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hfpath.analysis.studies.cases import Case
from hfpath.analysis.studies.scheme_choices import MODE_1
from hfpath.display_units import readable

if TYPE_CHECKING:
    from hfpath.analysis.studies.study_results import RankedScheme, Study


MOST_PARAMETERS_SHOWN = 15


def decibels(figure: float) -> str:
    return f"{figure:.2f}" if math.isfinite(figure) else "no limit"


def worst_table(study: Study) -> Iterator[list[str]]:
    """The header, then each worst figure with its case and frequency."""
    yield ["worst", "case", "dB", "f, kHz"]
    loss = ("highest_attenuation_db", "attenuation", 1)
    loss = ("lowest_attenuation_db", "isolation", -1) if study.envelope.isolation else loss
    for name, label, sign, curve in (
        (*loss, study.envelope.worst_db),
        ("ripple_db", "ripple", 1, study.envelope.ripple_db),
        ("return_loss_db", "return loss", -1, study.envelope.return_loss_db),
    ):
        if not np.isnan(curve).all():
            point = np.nanargmax(sign * curve)
            case = study.case(int(np.nanargmax(sign * study.figures[name])) + 1)
            where = f"{study.frequency[point] / 1e3:.2f}"
            station = ", with the worst station" if study.unknown_stations else ""
            yield [label, f"{case.number}: {case}{station}", decibels(curve[point]), where]


def ranks_by_loss(study: Study) -> dict[RankedScheme, int]:
    """Best first, as if mode 1, which may be listed last, stood among the others."""
    order = sorted(study.ranking, key=lambda each: (-each.solved, round(each.worst_db, 6)))
    return {each: rank for rank, each in enumerate(order, 1)}


def ranking_notes(study: Study) -> Iterator[str]:
    """A sentence for each row that is listed lower than its loss would place it."""
    by_loss = ranks_by_loss(study)
    for rank, each in enumerate(study.ranking, 1):
        if each.scheme == MODE_1 and by_loss[each] < rank:
            yield (
                f"Mode 1 on {each.wires} takes more equipment, so it follows the others. "
                f"By its loss alone it is number {by_loss[each]}."
            )


def ranking_table(study: Study) -> Iterator[list[str]]:
    yield ["", "scheme", "wires", "worst", "mean", "spread", "ripple", "return loss"]
    for rank, each in enumerate(study.ranking, 1):
        figures = (each.worst_db, each.mean_db, each.spread_db, each.ripple_db, each.return_loss_db)
        shown = ("-" if math.isnan(figure) else f"{figure:.2f}" for figure in figures)
        yield [f"{rank}{'*' * each.described}", each.scheme, each.wires, *shown]


Row = dict[str, object]

BAND_COLUMNS = ("start_hz", "stop_hz", "highest_attenuation_db", "ripple_db", "return_loss_db")


def _known(figure: float) -> float | None:
    """A figure that there is none of is an empty cell."""
    return None if math.isnan(figure) else float(figure)


def envelope_columns(study: Study) -> dict[str, list]:
    envelope = study.envelope
    columns = {
        "frequency_hz": study.frequency.tolist(),
        "lowest_attenuation_db": envelope.lowest_db.tolist(),
        "highest_attenuation_db": envelope.highest_db.tolist(),
        "worst_case": envelope.worst_case.tolist(),
        "ripple_db": [*map(_known, envelope.ripple_db)],
        "return_loss_db": envelope.return_loss_db.tolist(),
    }
    if envelope.balanced_db is not None and envelope.described_db is not None:
        columns["balanced_station_db"] = envelope.balanced_db.tolist()
        columns["described_station_db"] = envelope.described_db.tolist()
    return columns


def sensitivity_table(study: Study) -> Iterator[list[str]]:
    yield ["parameter", "value", "change", "largest", "at, kHz", "r.m.s.", "of the worst"]
    for each in study.sensitivities[:MOST_PARAMETERS_SHOWN]:
        value = readable(each.value, each.unit, 4).strip()
        figures = (each.effect_db, each.frequency / 1e3, each.rms_db, each.worst_shift_db)
        yield [each.address, value, each.change, *(f"{figure:.2f}" for figure in figures)]


def sensitivity_rows(study: Study) -> list[Row]:
    return [
        {
            "rank": rank,
            "address": each.address,
            "value": each.value,
            "unit": each.unit,
            "change": each.change,
            "low": min(*each.tried, each.value),
            "high": max(*each.tried, each.value),
            "effect_db": each.effect_db,
            "frequency_hz": each.frequency,
            "rms_db": each.rms_db,
            "worst_shift_db": each.worst_shift_db,
        }
        for rank, each in enumerate(study.sensitivities, 1)
    ]


def case_row(study: Study, case: Case) -> Row:
    figures = {name: _known(column[case.number - 1]) for name, column in study.figures.items()}
    lowest = figures.pop("lowest_attenuation_db")
    solved = figures["mean_attenuation_db"] is not None
    return {
        "case": case.number,
        "status": "solved" if solved else "failed" if case.number in study.failures else "not run",
        "state": case.state,
        **dict(case.values),
        "switches": ", ".join(f"{place} {state}" for place, state in case.switches) or None,
        "temperature_degc": case.temperature,
        "ice_m": case.ice,
        "earth_ohm_m": case.earth,
        "sample": case.sample,
        **figures,
        "error": study.failures.get(case.number),
        "lowest_attenuation_db": lowest,
    }


def case_rows(study: Study) -> Iterator[Row]:
    return (case_row(study, study.case(number)) for number in range(1, study.count + 1))


def ranking_rows(study: Study) -> list[Row]:
    by_loss = ranks_by_loss(study)
    return [
        {
            "rank": rank,
            "scheme": each.scheme,
            "wires": each.wires,
            "described": each.described,
            "solved": each.solved,
            "mean_attenuation_db": each.mean_db,
            "highest_attenuation_db": each.worst_db,
            "spread_db": each.spread_db,
            "ripple_db": _known(each.ripple_db),
            "return_loss_db": each.return_loss_db,
            "rank_by_loss": by_loss[each],
        }
        for rank, each in enumerate(study.ranking, 1)
    ]
