"""Compiles the engine ahead of time into the package. It needs the .NET SDK and the platform's C linker.

    python build_engine.py
"""

from __future__ import annotations

import platform
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROJECT = HERE / "engine"
DESTINATION = HERE / "src" / "spampipeline" / "_engine"

SYSTEMS = {"linux": ("linux", ".so"), "darwin": ("osx", ".dylib"), "win32": ("win", ".dll")}
PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}


def build() -> Path:
    """Returns the library's path."""
    system, suffix = SYSTEMS[sys.platform]
    runtime = f"{system}-{PROCESSORS[platform.machine().lower()]}"
    published = PROJECT / "bin" / "native"
    options = ["--runtime", runtime, "--output", str(published), "--verbosity", "quiet", "-p:RunAnalyzers=false"]
    subprocess.run(["dotnet", "publish", str(PROJECT), *options], check=True)
    DESTINATION.mkdir(exist_ok=True)
    return Path(shutil.copy(published / f"SpamPipeline.Engine{suffix}", DESTINATION / f"engine{suffix}"))


if __name__ == "__main__":
    print(build())
