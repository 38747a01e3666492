"""hfpath catalog."""

import pytest


def listed(cli, *words):
    return cli("catalog", *words, "--json").json["entries"]


def test_every_kind_is_listed_with_sources(cli):
    entries = listed(cli)
    kinds = {"conductor", "tower", "coax-type", "cable-type", "trap", "filter"}
    assert {entry["kind"] for entry in entries} >= kinds
    assert all(entry["source"] for entry in entries)
    assert len(cli("catalog").out.splitlines()) == len(entries) + 1


@pytest.mark.parametrize("name", ["AC 330/43", "АС 330/43", "ас-330/43", "AС330/43", "AS 330/43"])
def test_latin_or_cyrillic(cli, name):
    (entry,) = listed(cli, name)
    assert (entry["id"], entry["attributes"]["diameter"]) == ("AC 330/43", "25.2 mm")


def test_kind_and_part_of_a_name(cli):
    assert {entry["kind"] for entry in listed(cli, "--kind", "coax")} == {"coax-type"}
    assert [entry["id"] for entry in listed(cli, "185")] == ["AC 185/29", "AC 185/43"]
    assert [e["id"] for e in listed(cli, "220 кВ", "--kind", "cable")] == ["220 kV XLPE 1000"]


def test_a_conductor_by_its_size_or_its_other_name(cli):
    assert [entry["id"] for entry in listed(cli, "240/40")] == ["243-AL1/39-ST1A"]
    assert [entry["id"] for entry in listed(cli, "429-AL1/56-ST1A")] == ["Zebra"]
    assert {"Upas", "Flint"} < {entry["id"] for entry in listed(cli, "aaac")}


def test_an_unknown_coax_keeps_its_impedance(cli):
    assert "RG-59" not in cli("catalog", "RG-58").err


def test_a_shown_entry_can_be_changed_and_included(cli, tmp_path):
    shown = cli("catalog", "220 kV flat").out
    file = tmp_path / "ours.xml"
    file.write_text(f'<catalog version="1">{shown.replace("7 m", "6 m")}</catalog>')
    (entry,) = listed(cli, "220 kV flat", "--include", file)
    assert (entry["attributes"]["sag"], entry["file"]) == ("6 m", str(file))

    file.write_text(f'<catalog version="1">{shown.replace("7 m", "17 m")}</catalog>')
    ran = cli("catalog", "--include", file)
    assert ran.status == 2
    assert "ours.xml:2: <wire>: wire 'A' is buried at mid-span" in ran.err


@pytest.mark.parametrize(
    ("words", "hint"), [(["AC 330/34"], "'AC 330/43'"), (["--kind", "towers"], "'tower'")]
)
def test_the_nearest_name_is_offered(cli, words, hint):
    ran = cli("catalog", *words)
    assert (ran.status, ran.out) == (2, "")
    assert f"Did you mean {hint}" in ran.err


# The code words of these sizes, as makers' tables of ACSR give them.
@pytest.mark.parametrize(
    ("words", "among"),
    [
        ("795 ACSR", {"Drake", "Tern", "Condor", "Mallard"}),
        ("acsr 795MCM", {"Drake", "Tern"}),
        ("795 26/7", {"Drake"}),
        ("336 ACSR", {"Linnet", "Merlin"}),
        ("4/0 ACSR", {"Penguin"}),
        ("H-frame 115kV", {"115 kV H-frame"}),
        ("capacitor 161 kV", {"typical tuner 4300/150"}),
    ],
)
def test_words_in_any_order(cli, words, among):
    found = {entry["id"] for entry in listed(cli, words)}
    assert among <= found
    assert len(found) <= 6
    assert "Hawk" not in found
