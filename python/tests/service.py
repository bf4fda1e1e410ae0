"""A real service on a loopback port."""

import contextlib
import os
import re
import shlex
import subprocess
import time
from pathlib import Path

import pytest

BUILT = Path(__file__).parents[2] / "cli" / "bin" / "Debug" / "net10.0" / "SpamPipeline.Cli.dll"
LONGEST_START_SECONDS = 120


def command():
    if "SPAM_COMMAND" in os.environ:
        return [word.strip('"') for word in shlex.split(os.environ["SPAM_COMMAND"], posix=os.name == "posix")]
    if not BUILT.exists():
        pytest.skip("There is no service to test against: build cli, or set SPAM_COMMAND.")
    return ["dotnet", str(BUILT)]


@contextlib.contextmanager
def serving(folder, key=""):
    log = folder / "log.txt"
    arguments = [*command(), "serve", "--urls", "http://127.0.0.1:0", "--data", str(folder / "data")]
    with log.open("w") as output:
        settings = {**os.environ, "SPAM_OPERATOR_KEY": key, "SPAM_WEBHOOK_URL": ""}
        if not key:
            del settings["SPAM_OPERATOR_KEY"]
        server = subprocess.Popen(arguments, stdout=output, stderr=output, env=settings)
    try:
        deadline = time.monotonic() + LONGEST_START_SECONDS
        while not (listening := re.search(r"listening on: (\S+)\s", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        yield listening[1]
    finally:
        server.kill()
        server.wait()
