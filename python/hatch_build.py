"""Hatchling's build hook: puts the engine into the wheel, and tags the wheel for its platform."""

from __future__ import annotations

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NO_SDIST = (
    "spampipeline has no source distribution, since its engine is built from the whole repository. "
    "Build a wheel with `python -m build --wheel python`, or install the folder or its git URL with pip."
)


class EngineHook(BuildHookInterface):  # type: ignore
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            raise SystemExit(NO_SDIST)

        builder = runpy.run_path(str(Path(self.root, "build_engine.py")))
        is_editable = version == "editable"
        try:
            libraries = builder["build"](all_variants=not is_editable)
        except builder["BuildError"] as error:
            # A traceback would bury the remedy in pip's output.
            raise SystemExit(str(error)) from None
        if is_editable:
            return

        build_data["pure_python"] = False
        # The engine is loaded through ctypes, so one wheel serves every version of Python.
        build_data["tag"] = f"py3-none-{builder['this_target']().wheel_platform(libraries)}"
        included = build_data["force_include"]
        included[str(builder["ROOT"] / "LICENSE")] = "spampipeline/LICENSE"
        for library in libraries:
            included[str(library)] = f"spampipeline/_engine/{library.name}"
