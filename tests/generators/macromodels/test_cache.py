"""Fits are kept by content, and no state of the cache can change a result."""

import errno
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from fitted_media import BAND

import hfpath
from hfpath.generators.macromodels import cache, fit_section, forget_fits
from hfpath.generators.macromodels import section_fit as fitting
from hfpath.models.lines.coax import CoaxMedium
from hfpath.models.lines.medium import Section

COAX = Section(CoaxMedium("test", 75.0, 2e8, 1.3e-3, 1e5), 123.0)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HFPATH_CACHE", str(tmp_path / "кэш with spaces"))
    forget_fits()
    return cache.cache_folder() / "fits"


@pytest.fixture
def fits(monkeypatch):
    """The fits that have really been computed."""
    made, fit = [], fitting._fit
    monkeypatch.setattr(fitting, "_fit", lambda *what: made.append(what) or fit(*what))
    return made


def as_a_new_run(*what):
    forget_fits()
    fit = fit_section(*(what or (COAX, BAND)))
    return fit.subcircuit(), fit.error, fit.passive


def test_a_second_run_reads_the_same_model_to_the_last_digit(folder, fits):
    assert as_a_new_run() == as_a_new_run()
    assert len(fits) == 1
    assert fit_section(COAX, list(BAND)) is fit_section(COAX, BAND)


def test_any_change_of_content_is_a_new_fit(folder, fits, monkeypatch):
    as_a_new_run()
    as_a_new_run(replace(COAX, length=123.000001), BAND)
    as_a_new_run(replace(COAX, medium=replace(COAX.medium, loss=1.4e-3)), BAND)
    as_a_new_run(COAX, (9e3, 1e6))
    as_a_new_run(COAX, BAND, 1e-6)
    monkeypatch.setattr(cache, "_code_digest", lambda: "another release")
    as_a_new_run()
    assert len(fits) == 6


@pytest.fixture
def copy(tmp_path):
    """The package as an installer lays it out."""
    package = Path(hfpath.__file__).parent
    skipped = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(package, tmp_path / "site" / "hfpath", ignore=skipped)


def test_a_change_to_any_module_changes_the_digest(copy, tmp_path, monkeypatch):
    """Each module stands alone in its folders, so that the whole package is not read each time."""
    alone = tmp_path / "alone"
    monkeypatch.setattr(cache.resources, "files", lambda package: alone)
    digest = cache._code_digest.__wrapped__
    files, seen = sorted(copy.rglob("*.py")), set()
    assert copy / "numerics/least_distance.py" in files
    for file in files:
        module = alone / file.relative_to(copy)
        module.parent.mkdir(parents=True, exist_ok=True)
        for ending in (b"", b"\n"):
            module.write_bytes(file.read_bytes() + ending)
            seen.add(digest())
        module.unlink()
    assert len(seen) == 2 * len(files)


@pytest.mark.parametrize("library", ["numpy", "scipy"])
def test_another_release_of_a_numerical_library_changes_the_digest(library, monkeypatch):
    before = cache._code_digest.__wrapped__()
    monkeypatch.setattr(f"{library}.__version__", "0.1")
    assert cache._code_digest.__wrapped__() != before


def test_the_key_follows_the_installed_code_wherever_and_however_it_lies(copy, tmp_path):
    def key_from(place):
        script = f"from {cache.__name__} import content_key; print(content_key(), end='')"
        environment = os.environ | {"PYTHONPATH": str(place), "PYTHONDONTWRITEBYTECODE": ""}
        command = [sys.executable, "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert key_from(copy.parent) == cache.content_key()
    with open(copy / "numerics/least_distance.py", "a") as file:
        file.write("# changed\n")
    changed = key_from(copy.parent)
    assert changed != cache.content_key()


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "one digit changed": lambda content: content[:70] + content[70:].replace(b"7", b"8", 1),
    "binary": lambda content: bytes(range(256)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_refitted_and_replaced(folder, fits, damage):
    first = as_a_new_run()
    (file,) = folder.iterdir()
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert as_a_new_run() == first == as_a_new_run()
    assert len(fits) == 2


def test_a_file_under_another_fits_name_is_not_believed(folder):
    first = as_a_new_run()
    (file,) = folder.iterdir()
    as_a_new_run(replace(COAX, length=500.0), BAND)
    (other,) = set(folder.iterdir()) - {file}
    other.replace(file)
    assert as_a_new_run() == first


def test_a_cache_that_cannot_be_written_costs_only_time(folder, fits):
    folder.parent.write_text("a file where the folder should be")
    assert as_a_new_run() == as_a_new_run()
    assert len(fits) == 2


def test_a_full_disk_leaves_nothing_behind(folder, monkeypatch):
    def half_written(file, content):
        file.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half_written)
    assert fit_section(COAX, BAND).passive
    assert not list(folder.iterdir())


def test_readers_never_see_half_a_file_from_parallel_writers(folder):
    key, content = cache.content_key("shared"), list(range(20_000))
    cache.store(key, content)

    def turn(_):
        cache.store(key, content)
        return cache.load(key)

    with ThreadPoolExecutor(4) as pool:
        assert all(found == content for found in pool.map(turn, range(40)))
    assert len(list(folder.iterdir())) == 1


def test_another_process_finds_the_fit(folder, fits):
    script = (
        "from hfpath.generators.macromodels import fit_section\n"
        "from hfpath.models.lines.coax import CoaxMedium\n"
        "from hfpath.models.lines.medium import Section\n"
        f"fit_section({COAX!r}, {BAND!r})"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert fit_section(COAX, BAND).passive
    assert not fits


def test_the_least_lately_used_fits_go_first_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 3500)
    keys = [cache.content_key(number) for number in range(4)]
    for age, key in enumerate(keys[:3]):
        cache.store(key, "x" * 1000)
        os.utime(folder / f"{key}.fit", (age, age))
    (folder / "notes.fit").write_text("x" * 5000)
    cache.load(keys[0])
    cache.store(keys[3], "x" * 1000)
    assert [cache.load(key) is not None for key in keys] == [True, False, True, True]
    assert (folder / "notes.fit").exists()


@pytest.mark.parametrize(
    ("platform", "variables", "expected"),
    [
        ("linux", {}, "/home/me/.cache/hfpath"),
        ("linux", {"XDG_CACHE_HOME": "/fast"}, "/fast/hfpath"),
        ("linux", {"XDG_CACHE_HOME": "relative"}, "/home/me/.cache/hfpath"),
        ("darwin", {}, "/home/me/Library/Caches/hfpath"),
        ("win32", {"LOCALAPPDATA": "/local"}, "/local/hfpath/Cache"),
    ],
)
def test_the_folder_follows_the_platform(platform, variables, expected, monkeypatch):
    monkeypatch.setattr(os, "environ", {"HOME": "/home/me", **variables})
    monkeypatch.setattr(sys, "platform", platform)
    assert cache.cache_folder() == Path(expected)
