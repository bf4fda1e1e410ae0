"""The real SDKs. A test module calls this before it imports one, and so skips where that is not installed."""

import pytest


def need(*modules):
    for module in modules:
        pytest.importorskip(module, reason=f"{module} is not installed. .ci/run installs it.")
