"""Runs a script in an interpreter of its own, for what would end or change the tests' own."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import spampipeline

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parents[2]
PACKAGE = Path(spampipeline.__file__).parent

# Only a hang takes this long.
PATIENCE_SECONDS = 300

OPTIONS = [
    # From Python 3.12, a fork of a process with threads is warned of.
    "-Wignore::DeprecationWarning",
    # The native runtime can abort without a word. This prints the line that had called it.
    "-Xfaulthandler",
]

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="It reads the process's state from /proc.")


def run(script, **variables):
    """Returns the words that it printed. It must end well, with nothing on its standard error."""
    path = os.pathsep.join([str(PACKAGE.parent), str(HERE)])
    environment = {**os.environ, "PYTHONPATH": path, **variables}
    command = [sys.executable, *OPTIONS, "-c", textwrap.dedent(script)]
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    report = f"Exit status {ended.returncode}\n{ended.stdout[-4000:]}{ended.stderr}"
    assert (ended.returncode, ended.stderr) == (0, ""), report
    return ended.stdout.split()
