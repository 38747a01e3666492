import json
import os
from dataclasses import dataclass

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

import hfpath  # noqa: E402
from hfpath.cli import main  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """Fits are shared within a run, and never with the user's cache."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    os.environ["HFPATH_CACHE"] = str(shared / "cache")


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status in (0, 1), self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: ``cli("modes", file, "--json").json``."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def describe(tmp_path):
    """Write the inside of a <path> to a file and return the file."""

    def write(body, name="path.xml"):
        file = tmp_path / name
        file.write_text(f'<path version="1">\n{body}\n</path>\n', encoding="utf-8")
        return file

    return write


@pytest.fixture
def solved(describe):
    """Simulate the inside of a <path>, natively unless an engine is named."""

    def solve(*pieces, engine="native", **changes):
        return hfpath.simulate(hfpath.load(describe("\n".join(pieces)), **changes), engine=engine)

    return solve
