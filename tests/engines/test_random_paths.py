"""A short sample of ``python -m benchmarks.random_paths``."""

import pytest
from lxml import etree

import hfpath
from benchmarks.random_descriptions import write_description
from benchmarks.random_paths import AGREES, SAYS_SO, try_path
from hfpath.description.library import Library


@pytest.mark.parametrize("seed", [2, 3, 4, 5, 7, 8])
def test_the_engines_agree(seed, tmp_path):
    assert try_path(write_description(seed, tmp_path)).verdict == AGREES


def test_a_sweep_across_the_span_resonance_says_by_how_much_it_misses(tmp_path):
    trial = try_path(write_description(56, tmp_path))
    assert (trial.verdict, trial.note) == (SAYS_SO, "span resonance")


def test_the_500_paths_use_the_whole_catalogue_and_every_kind_of_element(tmp_path):
    files = [write_description(seed, tmp_path) for seed in range(500)]
    elements = [element for file in files for element in etree.parse(file).iter()]
    values = {value for element in elements for value in element.attrib.values()}
    assert {tag.name("id") for tag in Library().entries()} <= values
    kinds = "line branch ice spans cable station joint coupling bypass port resistor inductor "
    kinds += "capacitor block coax separator shunt fault"
    assert set(kinds.split()) <= {element.tag for element in elements}
    assert all(hfpath.load(file).ports for file in files[::25])
