"""What keeps the commands quick: slow libraries are left alone where they are not needed."""

import json
import subprocess
import sys

import numpy as np
import pytest
from paths import EXAMPLES

from hfpath.netlists.cards import Card, Sheet, Subcircuit, card_lines

UNNEEDED = {
    *("matplotlib", "pandas", "skrf"),
    *("scipy.interpolate", "scipy.linalg", "scipy.optimize", "scipy.signal", "scipy.sparse"),
    *("numpy.f2py.f2py2e", "numpy.testing._private"),
}
SCRIPT = """
import json, sys
from hfpath.cli import main
assert main() == 0
print(json.dumps(list(sys.modules)))
import numpy.testing
numpy.testing.assert_equal(1, 1)  # what was put off still loads
"""


def test_simulate_imports_no_slow_library_that_it_does_not_need(tmp_path):
    words = ["simulate", EXAMPLES / "book-5-2.xml", "--no-netlist", "-o", tmp_path]
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT, *words], text=True)
    imported = set(json.loads(printed.splitlines()[-1]))
    assert "scipy.special" in imported
    assert not imported & {*UNNEEDED, "PySpice"}


@pytest.mark.parametrize("portable", [False, True])
def test_plain_cards_are_written_as_pyspice_writes_them(portable):
    values = (0, -2.5e-17, np.float64(1 / 3), 1e22)
    kinds = {"R": 2, "L": 2, "C": 2, "G": 4, "E": 4}
    cards = (
        "a comment",
        Card("T", "_delay", ("a", "0", "b", "0"), 1e-4),
        *(
            Card(kind, f"_{number}", ("a", "0", "b", "c")[:nodes], value)
            for kind, nodes in kinds.items()
            for number, value in enumerate(values)
        ),
    )
    sheet = Sheet()
    sheet.add_cards(cards, portable=portable)
    assert card_lines(Subcircuit(("a", "b"), cards), portable) == tuple(sheet.lines)
