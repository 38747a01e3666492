"""Where ngspice is looked for. Other systems are imitated; scripts/platforms runs Windows."""

import os
import sys

import pytest

from hfpath.engines import ngspice_process


@pytest.fixture
def install(tmp_path, monkeypatch):
    def make(name):
        (file := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        file.touch(0o755)
        return str(file)

    def which(name):
        file = tmp_path / "on-path" / name
        return file if file.is_file() else None

    monkeypatch.delenv("HFPATH_NGSPICE", raising=False)
    monkeypatch.setattr(ngspice_process.shutil, "which", which)
    return make


@pytest.mark.parametrize(
    "folder", ["c/Spice64", "c/ngspice-46_64/Spice64", "programs/ngspice", "programs/Spice64"]
)
def test_windows_folders_come_before_the_program_with_a_window(
    install, tmp_path, monkeypatch, folder
):
    install("on-path/ngspice")
    wanted = install(f"{folder}/bin/ngspice_con.exe")
    monkeypatch.setitem(os.environ, "SYSTEMDRIVE", str(tmp_path / "c"))
    monkeypatch.setitem(os.environ, "PROGRAMFILES", str(tmp_path / "programs"))
    monkeypatch.setattr(sys, "platform", "win32")
    assert ngspice_process.find_ngspice() == wanted


def test_homebrew_comes_after_the_path(install, tmp_path, monkeypatch):
    brewed = install("brew/ngspice")
    monkeypatch.setattr(ngspice_process, "_MACOS_FOLDERS", [tmp_path / "brew"])
    monkeypatch.setattr(sys, "platform", "darwin")
    assert ngspice_process.find_ngspice() == brewed
    on_path = install("on-path/ngspice")
    assert ngspice_process.find_ngspice() == on_path
