"""What a release promised still holds.

``released/names.txt`` lists each public name, argument, flag and XML name, and only ever grows.
``released/version-1/`` holds files as users stored them, and is never edited.
"""

import argparse
import inspect
from pathlib import Path

import pytest

import hfpath
from hfpath.cli import COMMANDS, build_parser
from hfpath.description.grammar import rule
from hfpath.description.schema import ROOTS

RELEASED = Path(__file__).parent
STORED = sorted((RELEASED / "version-1").glob("*.xml"))


def python_names():
    for name in hfpath.__all__:
        yield f"python {name}"
        if inspect.isfunction(public := getattr(hfpath, name)) or hasattr(public, "_kind"):
            for place, argument in enumerate(inspect.signature(public).parameters.values()):
                positional = argument.kind is argument.POSITIONAL_OR_KEYWORD
                yield f"python {name} {argument.name}" + f" {place}" * positional
                for old, new in getattr(public, "renamed_keywords", {}).items():
                    if new == argument.name:
                        yield f"python {name} {old}" + f" {place}" * positional


def flags():
    for command in COMMANDS:
        actions = build_parser(command)._actions
        (commands,) = (a for a in actions if isinstance(a, argparse._SubParsersAction))
        for action in commands.choices[command]._actions:
            yield from (f"command {command} {flag}" for flag in action.option_strings)


def xml_names(kinds, parent="", above="xml "):
    for kind in kinds:
        yield from (f"{above}{kind} {attribute}" for attribute in rule(kind, parent).attributes)
        if f"/{kind}/" not in above:  # a hybrid's arm may hold another hybrid
            yield from xml_names(rule(kind, parent).children, kind, f"{above}{kind}/")


def present_names():
    return {*python_names(), *flags(), *xml_names(ROOTS)}


def test_every_released_name_is_still_there_and_every_new_one_is_listed():
    listed, present = set((RELEASED / "names.txt").read_text().splitlines()), present_names()
    assert sorted(listed - present) == []
    assert sorted(present - listed) == [], "Add these to names.txt, which releases them."


@pytest.mark.parametrize("file", STORED, ids=lambda file: file.name)
def test_stored_files_still_open(file):
    if "<catalog" in file.read_text(encoding="utf-8"):
        result = hfpath.simulate_component(hfpath.load_component(file), engine="native")
        assert result.return_loss_db().min() >= 0
        return
    for state in (None, *hfpath.load(file).states):
        assert hfpath.load(file, state=state).state == state
