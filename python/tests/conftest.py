"""The slow tier, which is switched as in the .NET tests, and the rule that nothing skips in CI."""

import os

import pytest

SLOW_VARIABLE = "SPAM_SLOW"


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and os.environ.get(SLOW_VARIABLE) != "1":
        pytest.skip(f"This test is in the slow tier. Set {SLOW_VARIABLE}=1 to run it.")


def pytest_sessionfinish(session):
    """The reporter also counts a module that skipped as it was imported."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") == "true" and reporter.stats.get("skipped"):
        reporter.write_line("\nWith CI=true, a skipped test fails the run.", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
