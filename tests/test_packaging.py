"""hfpath runs when it is installed away from the checkout."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from paths import ROOT

PYTHONS = ["3.10", "3.11", "3.12", "3.13"]
SYSTEMS = ["linux", "windows", "macos"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """A git repository of the package as it stands in the work tree."""
    source = tmp_path / "source"
    shutil.copytree(ROOT / "hfpath", source / "hfpath")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", *identity, "commit", "--no-gpg-sign", "-m", "Package", cwd=source)
    return source


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_package_runs_the_main_job(repository, tmp_path, origin):
    pip = (sys.executable, "-m", "pip")
    offline = ("--no-deps", "--no-build-isolation", "--no-index")
    wanted = f"git+{repository.as_uri()}"
    if origin == "wheel":
        run(*pip, "wheel", *offline, "-w", tmp_path / "dist", repository)
        (wanted,) = (tmp_path / "dist").glob("*.whl")
    site, work = tmp_path / "site", tmp_path / "work"
    run(*pip, "install", *offline, "--target", site, wanted)
    work.mkdir()
    elsewhere = {"cwd": work, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert str(site) in run(sys.executable, "-c", "import hfpath; print(hfpath)", **elsewhere)
    run(site / "bin" / "hfpath", "init", **elsewhere)
    summary = run(site / "bin" / "hfpath", "simulate", "path.xml", "-o", "out", **elsewhere)
    assert "Engine: ngspice" in summary
    written = sorted(file.name for file in (work / "out").iterdir())
    assert written == ["path.cir", "path.csv", "path.html", "path.s2p"]


def test_dependencies_resolve_to_wheels_on_each_python_and_system():
    """With wheels, a user needs no compiler. This asks the package index that pip is set to."""
    environment = {"UV_NATIVE_TLS": "1", **os.environ}
    settings = run(sys.executable, "-m", "pip", "config", "list")
    if indexes := re.findall(r"\.index-url='(.*)'", settings):
        environment.setdefault("UV_DEFAULT_INDEX", indexes[-1])

    def resolve(python, system, *options):
        uv = (sys.executable, "-m", "uv", "pip", "compile", ROOT / "pyproject.toml", *options)
        target = ("--python-version", python, "--python-platform", system, "--only-binary=:all:")
        return subprocess.run([*uv, *target], capture_output=True, text=True, env=environment)

    for python in PYTHONS:
        for system in SYSTEMS:
            # Asking the index takes seconds each time, so what it said before is tried first.
            found = resolve(python, system, "--offline")
            if found.returncode:
                found = resolve(python, system)
            assert found.returncode == 0, f"Python {python} on {system}: {found.stderr}"
            assert ("comtrade==" in found.stdout) == (python != "3.10")
