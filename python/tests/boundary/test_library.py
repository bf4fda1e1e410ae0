"""Which of the engine's libraries is loaded."""

import platform
import sys
from pathlib import Path

import pytest
from interpreter import PACKAGE, on_linux, run

from spampipeline import EngineError, _library

FASTER = "engine-x86-64-v3"

on_linux_x64 = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="It reads an x64 processor's flags from Linux."
)


@on_linux_x64
@pytest.mark.parametrize(
    "built, missing_flags, variable, chosen",
    [
        (["engine", FASTER], set(), "", FASTER),
        (["engine", FASTER], set(), "0", FASTER),
        (["engine", FASTER], set(), "1", "engine"),
        (["engine", FASTER], {"avx2"}, "", "engine"),
        (["engine"], set(), "", "engine"),
    ],
)
def test_the_faster_library_is_chosen_only_where_it_may_run(
    monkeypatch, tmp_path, built, missing_flags, variable, chosen
):
    monkeypatch.setattr(_library, "_FOLDER", str(tmp_path))
    monkeypatch.setattr(_library, "_linux_flags", lambda: _library._X86_64_V3_FLAGS - missing_flags)
    monkeypatch.setenv("SPAM_ENGINE_BASELINE", variable)
    for name in built:
        Path(_library._path(name)).touch()
    assert Path(_library._choose()).stem == chosen


def test_a_missing_or_damaged_library_is_explained(monkeypatch, tmp_path):
    monkeypatch.setattr(_library, "_FOLDER", str(tmp_path))
    with pytest.raises(EngineError, match="not built"):
        _library._choose()
    Path(_library._path("engine")).write_text("not a library")
    with pytest.raises(EngineError, match="cannot be loaded"):
        _library._start(_library._choose())


@on_linux_x64
def test_the_engine_and_linux_agree_on_the_processor():
    """Some virtual machines run LZCNT without listing it."""
    listed = _library._linux_flags() | {"abm"}
    assert bool(_library.get().spam_supports_x86_64_v3()) == (_library._X86_64_V3_FLAGS <= listed)


@on_linux_x64
@pytest.mark.parametrize("variable", ["", "1"])
def test_the_chosen_library_alone_is_loaded_and_mitigates(variable):
    script = """
        import calls
        print(calls.quick(), *[name for name in calls.mapped_files() if name.startswith("engine")])
    """
    is_faster = not variable and (PACKAGE / "_engine" / f"{FASTER}.so").exists() and _library._supports_x86_64_v3()
    assert run(script, SPAM_ENGINE_BASELINE=variable) == ["right", f"{FASTER}.so" if is_faster else "engine.so"]


@on_linux
def test_no_operation_loads_openssl_or_icu():
    """The runtime ends a process in which it looks for one of them in vain."""
    script = """
        import sys
        # Python's own modules that would load OpenSSL.
        sys.modules["_ssl"] = sys.modules["_hashlib"] = None
        import calls, good_calls
        good_calls.record()
        calls.parallel(calls.mitigator())
        print(*calls.mapped_files())
    """
    loaded = run(script)
    assert any(name.startswith("engine") for name in loaded)
    assert [name for name in loaded if name.startswith(("libssl", "libcrypto", "libicu"))] == []


@on_linux
def test_no_library_holds_the_code_that_would_load_openssl():
    """This also covers the paths through an operation that no example takes."""
    libraries = list((PACKAGE / "_engine").glob("*.so"))
    assert libraries
    assert [library.name for library in libraries if b"libssl.so" in library.read_bytes()] == []
