"""Lets pip install from a checkout or a git URL, by the project's own build."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Optional

REPOSITORY = Path(__file__).resolve().parents[3]


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: Optional[str] = None) -> str:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building startime needs the .NET 10 SDK on the path. Without it, install a built wheel.")
    if not (REPOSITORY / "build.fsx").exists():
        raise SystemExit("Building startime needs the whole repository, in which pip builds from version 21.3.")

    # Only this machine's wheel is wanted, and a build server that stayed would hold pip's pipes and folder.
    environment = dict(os.environ, STARTIME_RUNTIMES="", MSBUILDDISABLENODEREUSE="1", UseSharedCompilation="false")
    subprocess.run([dotnet, "fsi", "build.fsx", "clients"], cwd=REPOSITORY, env=environment, check=True)
    (wheel,) = (REPOSITORY / "artifacts" / "clients").glob("*.whl")
    shutil.copy(wheel, wheel_directory)
    return wheel.name
