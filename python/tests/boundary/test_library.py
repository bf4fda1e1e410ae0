"""Which of the engine's libraries is loaded."""

import platform
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from interpreter import PACKAGE, run

from spampipeline import EngineError, _library

FASTER = "engine-x86-64-v3"

on_linux_x64 = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="It reads an x64 processor's flags from Linux."
)


def linux_lists_x86_64_v3():
    """LZCNT is left out: it came with AVX2 or before, and some virtual machines run it without listing it."""
    flags = next(line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("flags"))
    return {"avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "movbe", "xsave"} <= set(flags.split())


@pytest.mark.parametrize(
    "built, is_supported, variable, opened",
    [
        (["engine", FASTER], True, "", ["engine", FASTER]),
        (["engine", FASTER], True, "0", ["engine", FASTER]),
        (["engine", FASTER], True, "1", ["engine"]),
        (["engine", FASTER], False, "", ["engine"]),
        (["engine"], True, "", ["engine"]),
    ],
)
def test_the_faster_library_is_opened_only_where_it_may_run(
    monkeypatch, tmp_path, built, is_supported, variable, opened
):
    names = []

    def open_library(path):
        names.append(Path(path).stem)
        return SimpleNamespace(name=names[-1], spam_supports_x86_64_v3=lambda: is_supported)

    monkeypatch.setattr(_library, "_FOLDER", str(tmp_path))
    monkeypatch.setattr(_library, "_open", open_library)
    monkeypatch.setenv("SPAM_ENGINE_BASELINE", variable)
    for name in built:
        Path(_library._path(name)).touch()
    assert _library._choose().name == opened[-1]
    assert names == opened


def test_a_missing_or_damaged_library_is_explained(monkeypatch, tmp_path):
    monkeypatch.setattr(_library, "_FOLDER", str(tmp_path))
    with pytest.raises(EngineError, match="not built"):
        _library._choose()
    Path(_library._path("engine")).write_text("not a library")
    with pytest.raises(EngineError, match="cannot be loaded"):
        _library._choose()


@on_linux_x64
def test_the_engine_and_linux_agree_on_the_processor():
    assert bool(_library.get().spam_supports_x86_64_v3()) == linux_lists_x86_64_v3()


@on_linux_x64
@pytest.mark.parametrize("variable", ["", "1"])
def test_the_chosen_library_mitigates(variable):
    script = """
        import calls
        from spampipeline import _library
        print(calls.quick(), _library.get()._name.rpartition("/")[2])
    """
    is_faster = not variable and (PACKAGE / "_engine" / f"{FASTER}.so").exists() and linux_lists_x86_64_v3()
    assert run(script, SPAM_ENGINE_BASELINE=variable) == ["right", f"{FASTER}.so" if is_faster else "engine.so"]
