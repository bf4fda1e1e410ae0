"""Compiles the engine ahead of time into the package. It needs the .NET SDK and the platform's C linker.

A library that was built from the present sources is kept as it is. On Linux, SPAM_SYSROOT may name the root of an older
glibc to link against, so that the wheel also installs on older systems.
"""

from __future__ import annotations

import argparse
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
PROJECT = HERE / "engine"
CORE = ROOT / "shared" / "SpamPipeline.Core"
SETTINGS = [ROOT / "Directory.Build.props", ROOT / "Directory.Packages.props", ROOT / "global.json"]
DESTINATION = HERE / "src" / "spampipeline" / "_engine"

# Apart from each project's bin and obj, so that this build and an ordinary one never disturb each other.
WORK = ROOT / "artifacts" / "engine"

# The exit status when the machine lacks something, as opposed to a fault in the sources.
CANNOT_BUILD_HERE = 3

SYSROOT_VARIABLE = "SPAM_SYSROOT"

# The oldest glibc under which the engine has run, as 2.x.
OLDEST_GLIBC = 28

PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}
LINKER_ADVICE = {
    "linux": "Install clang or gcc, with binutils: on Debian or Ubuntu, `apt install gcc`.",
    "linux-musl": "Install clang or gcc, with binutils: on Alpine, `apk add build-base`.",
    "osx": "Install Xcode's command line tools: `xcode-select --install`.",
    "win": "Install Visual Studio's Build Tools, with the workload 'Desktop development with C++'.",
}


class BuildError(Exception):
    """The engine was not built. The message names the cause and the remedy."""


class MissingPrerequisite(BuildError):
    """This machine cannot build the engine as it stands."""


class Variant(NamedTuple):
    """A build for the processors that have an instruction set. `_library.py` loads it by its name."""

    name: str
    instruction_set: str


BASELINE = Variant("engine", instruction_set="")
X86_64_V3 = Variant("engine-x86-64-v3", instruction_set="x86-64-v3")


class Target(NamedTuple):
    """A platform, in the words of .NET's runtime identifiers."""

    system: str
    processor: str

    @property
    def variants(self) -> list[Variant]:
        return [BASELINE, X86_64_V3] if self.processor == "x64" else [BASELINE]

    @property
    def runtime(self) -> str:
        return f"{self.system}-{self.processor}"

    @property
    def suffix(self) -> str:
        return {"osx": ".dylib", "win": ".dll"}.get(self.system, ".so")

    def wheel_platform(self, libraries: list[Path]) -> str:
        is_x64 = self.processor == "x64"
        if self.system == "win":
            return "win_amd64" if is_x64 else "win_arm64"
        if self.system == "osx":
            return "macosx_12_0_x86_64" if is_x64 else "macosx_12_0_arm64"
        machine = "x86_64" if is_x64 else "aarch64"
        if self.system == "linux-musl":
            return f"musllinux_1_2_{machine}"
        # The libraries need only the C library, and they name each version of it whose symbols they use.
        needed = [int(minor) for each in libraries for minor in re.findall(rb"GLIBC_2\.(\d+)", each.read_bytes())]
        return f"manylinux_2_{max([OLDEST_GLIBC, *needed])}_{machine}"


def this_target() -> Target:
    """The interpreter's platform, which under emulation is not the machine's."""
    system = {"linux": "linux", "darwin": "osx", "win32": "win"}.get(sys.platform)
    if system == "linux" and platform.libc_ver()[0] != "glibc":
        system = "linux-musl"
    machine = sysconfig.get_platform().rpartition("-")[2] if system == "win" else platform.machine()
    processor = PROCESSORS.get(machine.lower())
    bits = sys.maxsize.bit_length() + 1
    if system is None or processor is None or bits != 64:
        raise MissingPrerequisite(
            f"The engine cannot be built for {bits}-bit Python on {sys.platform} ({machine}). "
            "It needs 64-bit Python on Linux, macOS or Windows, and an x64 or Arm64 processor."
        )
    return Target(system, processor)


def build(all_variants: bool = False) -> list[Path]:
    """Returns the paths of the libraries that were asked for."""
    target = this_target()
    digest = _digest_of_sources(target)
    wanted = target.variants if all_variants else [BASELINE]
    stale = [variant for variant in target.variants if not _is_current(variant, target, digest)]
    if any(variant in stale for variant in wanted):
        _check_sdk()
        _check_linker(target)
    for variant in stale:
        # An unwanted variant goes too, or the package would prefer it to a newer baseline.
        _stamp(variant).unlink(missing_ok=True)
        _library(variant, target).unlink(missing_ok=True)
    for variant in stale:
        if variant in wanted:
            _compile(variant, target)
            _stamp(variant).write_text(digest)
    return [_library(variant, target) for variant in wanted]


def _library(variant: Variant, target: Target) -> Path:
    return DESTINATION / f"{variant.name}{target.suffix}"


def _stamp(variant: Variant) -> Path:
    return DESTINATION / f"{variant.name}.sources"


def _is_current(variant: Variant, target: Target, digest: str) -> bool:
    stamp = _stamp(variant)
    return _library(variant, target).exists() and stamp.exists() and stamp.read_text() == digest


def _digest_of_sources(target: Target) -> str:
    """Unlike the files' times, this notices a deleted file, and an edit during a build."""
    if not CORE.is_dir():
        raise BuildError(f"{CORE} is missing. Build from a clone of the whole repository, not a copy of python/.")
    digest = hashlib.sha256(f"{target.runtime} {platform.libc_ver()} {os.environ.get(SYSROOT_VARIABLE)}".encode())
    for path in sorted([Path(__file__).resolve(), *SETTINGS, *_sources(CORE), *_sources(PROJECT)]):
        digest.update(path.relative_to(ROOT).as_posix().encode())
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def _sources(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.is_file():
            yield path
        elif path.name not in ("bin", "obj"):
            yield from _sources(path)


def _succeeds(program: str, *arguments: str) -> bool:
    if shutil.which(program) is None:
        return False
    return subprocess.run([program, *arguments], cwd=ROOT, capture_output=True).returncode == 0


def _check_sdk() -> None:
    # Inside the repository, this fails unless an installed SDK satisfies global.json.
    if _succeeds("dotnet", "--version"):
        return
    raise MissingPrerequisite(
        "Building the engine needs the .NET 10 SDK, with dotnet on the PATH: https://dotnet.microsoft.com/download. "
        "A wheel that was built elsewhere installs without it."
    )


def _check_linker(target: Target) -> None:
    if not _has_linker(target):
        raise _no_linker(target)


def _has_linker(target: Target) -> bool:
    if target.system == "win":
        # Visual Studio's linker is not on the PATH. The compiler looks for it, and `_compile` reads its verdict.
        return True
    if target.system == "osx":
        # Without the tools, clang is a stub that offers to install them.
        return _succeeds("xcode-select", "--print-path")
    return any(map(shutil.which, ["clang", "gcc"]))


def _no_linker(target: Target) -> MissingPrerequisite:
    return MissingPrerequisite(f"Building the engine needs a C linker. {LINKER_ADVICE[target.system]}")


def _compile(variant: Variant, target: Target) -> None:
    published = WORK / variant.name
    command = ["dotnet", "publish", str(PROJECT), "--runtime", target.runtime, "--verbosity", "quiet"]
    command += ["--artifacts-path", str(WORK), "--output", str(published)]
    command += [f"-p:IlcInstructionSet={variant.instruction_set}", "-p:RunAnalyzers=false", "-p:DebugType=none"]
    if sysroot := os.environ.get(SYSROOT_VARIABLE):
        command += [f"-p:SysRoot={sysroot}"]
    # A server that outlived the build would keep pip's temporary folder open.
    command += ["--disable-build-servers"]
    environment = {**os.environ, "DOTNET_CLI_UI_LANGUAGE": "en"}
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, errors="replace")
    if run.returncode != 0:
        if re.search("(Platform linker|Symbol stripping tool).* not found", run.stdout):
            raise _no_linker(target)
        raise BuildError(f"The engine did not compile:\n{run.stdout}{run.stderr}")
    DESTINATION.mkdir(exist_ok=True)
    shutil.copy(published / f"SpamPipeline.Engine{target.suffix}", _library(variant, target))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="also build for newer processors, as a wheel does")
    try:
        print(*build(all_variants=parser.parse_args().all), sep="\n")
    except BuildError as error:
        print(error, file=sys.stderr)
        return CANNOT_BUILD_HERE if isinstance(error, MissingPrerequisite) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
