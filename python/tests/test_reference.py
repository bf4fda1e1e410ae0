"""docs/reference/python.md is what the package's signatures and docstrings give. SPAM_UPDATE_DOCS=1 rewrites it."""

import functools
import importlib
import inspect
import os
import re
from pathlib import Path

from sdks import need

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "python.md"
MODULES = ["spampipeline", "spampipeline.qiskit", "spampipeline.m3"]
UPDATE = "SPAM_UPDATE_DOCS=1 python -m pytest python/tests/test_reference.py"
WIDTH = 100


def prose(item):
    """The item's own docstring, with its arguments as a list and its examples as blocks."""
    text = inspect.cleandoc(item.__doc__ or "").replace("Args:\n", "")
    text = re.sub(r"(?m)^    (\w+): ", r"- `\1`: ", text).replace("\n        ", "\n  ")
    return [f"```pycon\n{part}\n```" if part.startswith(">>>") else part for part in text.split("\n\n") if part]


def signature(name, function):
    """Annotations are shown as the source has them, which is the same in every Python."""
    parts = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind == parameter.KEYWORD_ONLY and not any(part.startswith("*") for part in parts):
            parts.append("*")
        bare = parameter.replace(annotation=parameter.empty, default=parameter.empty)
        annotation = f": {parameter.annotation}" if isinstance(parameter.annotation, str) else ""
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        if parameter.name not in ("self", "cls"):
            parts.append(f"{bare}{annotation}{default}")
    returned = function.__annotations__.get("return")
    end = f") -> {returned}" if isinstance(returned, str) and returned != "None" else ")"
    line = f"{name}({', '.join(parts)}{end}"
    lines = [line] if len(line) <= WIDTH else [f"{name}(", *(f"    {part}," for part in parts), end]
    return "\n".join(["```text", *lines, "```"])


def of_class(name, cls):
    bases = [base for base in reversed(cls.__mro__) if base.__module__.startswith("spampipeline")]
    members = {key: member for base in bases for key, member in vars(base).items()}
    fields = {key: kind for base in bases for key, kind in vars(base).get("__annotations__", {}).items()}
    is_record = any(base.__name__ == "Record" for base in bases)
    if inspect.isfunction(members.get("__init__")) and not is_record:
        yield signature(name, members["__init__"])
    yield from prose(cls)
    public = [f"- `{key}: {kind}`" for key, kind in fields.items() if not key.startswith("_")]
    if public:
        yield "\n".join(public)
    for key, member in members.items():
        is_inherited_plumbing = is_record and key not in vars(cls)
        if key.startswith("_") or is_inherited_plumbing:
            continue
        function = getattr(member, "__func__", member)
        if isinstance(member, (property, functools.cached_property)):
            yield from [f"#### {name}.{key}", *prose(member)]
        elif inspect.isfunction(function):
            yield from [f"#### {name}.{key}", signature(key, function), *prose(function)]


def public_names(module):
    own = [name for name, item in vars(module).items() if getattr(item, "__module__", "") == module.__name__]
    return getattr(module, "__all__", [name for name in own if not name.startswith("_")])


def of_module(module, seen):
    yield from [f"## {module.__name__}", *prose(module)]
    items = {name: getattr(module, name) for name in public_names(module)}
    for name, item in items.items():
        if inspect.ismodule(item):
            continue
        yield f"### {name}"
        if item in seen:
            yield f"The same as `{seen[item]}`."
        elif inspect.isclass(item):
            yield from of_class(name, item)
        else:
            yield from [signature(name, item), *prose(item)]
        seen.setdefault(item, f"{module.__name__}.{name}")
    for submodule in filter(inspect.ismodule, items.values()):
        yield from of_module(submodule, seen)


def test_the_python_reference_is_current():
    need("qiskit")
    seen = {}
    notice = f"*Generated from signatures and docstrings. Do not edit this page; rewrite it with* `{UPDATE}`."
    blocks = [block for name in MODULES for block in of_module(importlib.import_module(name), seen)]
    page = "\n\n".join(["# Python reference", notice, *blocks]) + "\n"
    if os.environ.get("SPAM_UPDATE_DOCS") == "1":
        PAGE.write_text(page, encoding="utf-8")
    assert PAGE.read_text(encoding="utf-8") == page, f"The page is stale. Run: {UPDATE}"
