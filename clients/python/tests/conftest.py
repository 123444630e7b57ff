"""The tests run on the installed package, and take their expected values from the command that it installs."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    folder = tmp_path / "données 経済"
    folder.mkdir()
    monkeypatch.chdir(folder)
