"""A study as columns and rows, for CSV and JSON."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from hfpath.analysis.studies.cases import Case
from hfpath.analysis.studies.envelope import ChannelBand
from hfpath.analysis.studies.results import Study
from hfpath.files import csv_text

Row = dict[str, object]

_BAND_COLUMNS = ("start_hz", "stop_hz", "highest_attenuation_db", "ripple_db", "return_loss_db")


def envelope_columns(study: Study) -> dict[str, list]:
    envelope = study.envelope
    return {
        "frequency_hz": study.frequency.tolist(),
        "lowest_attenuation_db": envelope.lowest_db.tolist(),
        "highest_attenuation_db": envelope.highest_db.tolist(),
        "worst_case": envelope.worst_case.tolist(),
        "ripple_db": envelope.ripple_db.tolist(),
        "return_loss_db": envelope.return_loss_db.tolist(),
    }


def case_row(study: Study, case: Case) -> Row:
    figures = {name: float(column[case.number - 1]) for name, column in study.figures.items()}
    solved = not math.isnan(figures["mean_attenuation_db"])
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
    }


def case_rows(study: Study) -> Iterator[Row]:
    return (case_row(study, study.case(number)) for number in range(1, study.count + 1))


def ranking_rows(study: Study) -> list[Row]:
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
            "ripple_db": each.ripple_db,
            "return_loss_db": each.return_loss_db,
        }
        for rank, each in enumerate(study.ranking, 1)
    ]


def band_rows(bands: Sequence[ChannelBand]) -> list[Row]:
    return [dict(zip(_BAND_COLUMNS, vars(band).values(), strict=True)) for band in bands]


def _csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    def cell(value: object) -> object:
        return None if isinstance(value, float) and math.isnan(value) else value

    return csv_text(list(header), ([*map(cell, row)] for row in rows))


def study_csvs(study: Study, bands: Sequence[ChannelBand] | None) -> Mapping[str, str]:
    """The text of each table, by its name."""
    columns = envelope_columns(study)
    texts = {
        "envelope": _csv(columns, zip(*columns.values(), strict=True)),
        "cases": _csv(case_row(study, study.case(1)), (r.values() for r in case_rows(study))),
    }
    if ranking := ranking_rows(study):
        texts["ranking"] = _csv(ranking[0], (row.values() for row in ranking))
    if bands is not None:
        texts["bands"] = _csv(_BAND_COLUMNS, (row.values() for row in band_rows(bands)))
    return texts
