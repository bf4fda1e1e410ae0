"""build_engine.py, on a copy of the repository's outline, with a stand-in for the compiler."""

import importlib.util
import platform
import shutil
import sys
import sysconfig

import pytest
from interpreter import REPOSITORY


@pytest.fixture
def builder(tmp_path):
    for folder in ("python/engine/obj", "python/src/spampipeline/_engine", "shared/SpamPipeline.Core"):
        (tmp_path / folder).mkdir(parents=True)
    for name in ("python/build_engine.py", "Directory.Build.props", "Directory.Packages.props", "global.json"):
        shutil.copy(REPOSITORY / name, tmp_path / name)
    (tmp_path / "shared/SpamPipeline.Core/Counts.cs").write_text("class Counts;")
    spec = importlib.util.spec_from_file_location("build_engine", tmp_path / "python/build_engine.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def compiled(builder):
    """The names of the variants that have been compiled, in order."""
    names = []

    def compile_variant(variant, target):
        names.append(variant.name)
        builder._library(variant, target).touch()

    builder._compile = compile_variant
    builder._check_sdk = builder._check_linker = lambda *target: None
    builder.this_target = lambda: builder.Target("linux-musl", "x64")
    return names


def pretend(monkeypatch, system, machine, libc=("", "")):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: f"win-{machine.lower()}")
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "libc_ver", lambda: libc)


def test_only_what_is_missing_is_compiled(builder, compiled):
    builder.build()
    (builder.PROJECT / "obj" / "project.assets.json").touch()
    builder.build()
    assert compiled == ["engine"]
    builder.build(all_variants=True)
    assert compiled == ["engine", "engine-x86-64-v3"]


@pytest.mark.parametrize("change", [lambda path: path.write_text("class Other;"), lambda path: path.unlink()])
def test_a_changed_source_is_compiled_and_leaves_no_older_variant(builder, compiled, change):
    builder.build(all_variants=True)
    change(builder.CORE / "Counts.cs")
    builder.build()
    assert compiled == ["engine", "engine-x86-64-v3", "engine"]
    assert [path.name for path in builder.DESTINATION.glob("*.so")] == ["engine.so"]


@pytest.mark.parametrize(
    "system, machine, libc, runtime, tag, variants",
    [
        ("linux", "x86_64", ("glibc", "2.36"), "linux-x64", "manylinux_2_28_x86_64", 2),
        ("linux", "aarch64", ("", ""), "linux-musl-arm64", "musllinux_1_2_aarch64", 1),
        ("darwin", "arm64", ("", ""), "osx-arm64", "macosx_12_0_arm64", 1),
        ("win32", "AMD64", ("", ""), "win-x64", "win_amd64", 2),
    ],
)
def test_each_platform_has_its_runtime_and_tag(builder, monkeypatch, system, machine, libc, runtime, tag, variants):
    pretend(monkeypatch, system, machine, libc)
    target = builder.this_target()
    assert (target.runtime, target.wheel_platform([]), len(target.variants)) == (runtime, tag, variants)


def test_a_linux_wheel_is_tagged_for_the_newest_glibc_that_it_needs(builder, tmp_path):
    library = tmp_path / "engine.so"
    library.write_bytes(b"\0GLIBC_2.2.5\0GLIBC_2.34\0GLIBC_2.9\0")
    assert builder.Target("linux", "arm64").wheel_platform([library]) == "manylinux_2_34_aarch64"


@pytest.mark.parametrize("system, machine", [("freebsd14", "amd64"), ("linux", "ppc64le"), ("win32", "win32")])
def test_another_platform_is_refused(builder, monkeypatch, system, machine):
    pretend(monkeypatch, system, machine)
    with pytest.raises(builder.MissingPrerequisite, match="needs 64-bit Python on Linux, macOS or Windows"):
        builder.build()


def test_a_missing_sdk_and_a_missing_linker_are_named(builder, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    builder.this_target = lambda: builder.Target("linux-musl", "x64")
    with pytest.raises(builder.MissingPrerequisite, match="needs the .NET 10 SDK"):
        builder.build()
    builder._check_sdk = lambda: None
    with pytest.raises(builder.MissingPrerequisite, match="needs a C linker.*apk add"):
        builder.build()


def test_a_copy_of_the_python_folder_alone_is_refused(builder):
    shutil.rmtree(builder.CORE)
    with pytest.raises(builder.BuildError, match="whole repository"):
        builder.build()
