"""Runs every Python example in the docs. A page's examples share their names, as in a notebook."""

import contextlib
import re
import shutil
import warnings
from pathlib import Path

import pytest
from sdks import need
from service import serving

ROOT = Path(__file__).parents[2]
DOCUMENTED_ADDRESS = "http://127.0.0.1:5080"


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


PAGES = [page for page in [*ROOT.glob("*.md"), *sorted((ROOT / "docs").rglob("*.md"))] if examples(page)]


def test_the_readme_is_among_the_pages():
    assert ROOT / "README.md" in PAGES


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_examples_run(page, tmp_path, monkeypatch):
    need("qiskit", "qiskit_aer", "cirq", "matplotlib")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    blocks = examples(page)
    needs_service = any(DOCUMENTED_ADDRESS in block for block in blocks)
    names = {}
    with serving(tmp_path) if needs_service else contextlib.nullcontext("") as address, warnings.catch_warnings():
        for number, block in enumerate(blocks, 1):
            exec(compile(block.replace(DOCUMENTED_ADDRESS, address), f"{page.name}, example {number}", "exec"), names)
