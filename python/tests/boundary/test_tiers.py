"""The rules of conftest.py, in a pytest of their own."""

import os
import shutil
import subprocess
import sys

import pytest
from interpreter import REPOSITORY

SLOW_FAILURE = "@pytest.mark.slow\ndef test_slow(): assert False"
ABSENT_SDK = "pytest.importorskip('no_such_sdk', reason='It is absent.')"


@pytest.mark.parametrize(
    "module, variables, status, printed",
    [
        (SLOW_FAILURE, {}, 0, "Set SPAM_SLOW=1"),
        (SLOW_FAILURE, {"SPAM_SLOW": "1"}, 1, "1 failed"),
        (ABSENT_SDK, {}, 0, "It is absent."),
        (ABSENT_SDK, {"CI": "true"}, 1, "a skipped test fails the run"),
    ],
    ids=["slow skips", "slow runs", "a skip passes", "a skip fails in CI"],
)
def test_a_skip_states_its_reason_and_fails_only_in_ci(tmp_path, module, variables, status, printed):
    for name in ("pyproject.toml", "tests/conftest.py"):
        shutil.copy(REPOSITORY / "python" / name, tmp_path)
    (tmp_path / "test_case.py").write_text(f"import pytest\n{module}")
    (tmp_path / "test_other.py").write_text("def test_nothing(): pass")
    environment = {**os.environ, "CI": "", "SPAM_SLOW": "", **variables}
    command = [sys.executable, "-m", "pytest", "."]
    ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ended.returncode == status, ended.stdout
    assert printed in ended.stdout
