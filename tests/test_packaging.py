"""hfpath runs when it is installed away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest
from paths import ROOT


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
