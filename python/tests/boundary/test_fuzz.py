"""No input ends the interpreter, and bad input is always refused as such. fuzz.py runs longer searches."""

import json
import re

import good_calls
import pytest
from interpreter import REPOSITORY, run

import spampipeline as spam
from spampipeline import InvalidInputError, _native


def test_every_operation_has_an_example():
    listed = re.findall(r'\["(\w+)"\] =', (REPOSITORY / "python/engine/Operations.cs").read_text())
    assert {operation for operation, _ in good_calls.record()} == set(listed)


def test_damaged_calls_are_answered_or_refused():
    assert run("import fuzz; fuzz.run(seed=1, calls_per_example=60); print('survived')") == ["survived"]


@pytest.mark.parametrize("stack_kilobytes, work", [(64, "fuzz.run(2, 5)"), (192, "fuzz.run_hostile_files()")])
def test_bad_input_is_refused_on_a_small_stack(stack_kilobytes, work):
    """The smaller stack is too small for a short call, which moves to the engine's thread. The larger just holds it."""
    script = f"""
        import fuzz, os, threading
        from concurrent.futures import ThreadPoolExecutor
        least = os.sysconf("SC_THREAD_STACK_MIN") if hasattr(os, "sysconf") else 0
        threading.stack_size(max(least, {stack_kilobytes} * 1024))
        ThreadPoolExecutor().submit(lambda: {work}).result()
        print("survived")
    """
    assert run(script) == ["survived"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda plan: plan["circuits"][0]["parts"][0].update(ideal=4),
        lambda plan: plan["settings"]["protocols"].append("detector"),
    ],
)
def test_an_edited_plan_is_refused(damage, tmp_path):
    path = tmp_path / "plan.json"
    spam.plan(good_calls.PAIR, shots=512).save(path)
    plan = json.loads(path.read_text())
    damage(plan)
    path.write_text(json.dumps(plan))
    with pytest.raises(InvalidInputError, match="plan is damaged"):
        spam.Plan.load(path).run(spam.simulator_runner(good_calls.PAIR, seed=1))


def test_an_input_of_more_than_two_gigabytes_is_refused():
    # Zeroed memory that is never touched costs nothing.
    with pytest.raises(InvalidInputError, match="larger than 2 GB"):
        _native.call("decodeFile", b"{}", bytes(2**31))


def test_an_unknown_operation_and_a_wrong_handle_are_refused():
    with pytest.raises(InvalidInputError, match="no operation 'unknown'"):
        _native.call("unknown", b"{}")
    with pytest.raises(InvalidInputError, match="closed"):
        _native.ask("mitigate", {"handle": -1}, b'{"counts": {"0": 1}, "qubits": [0]}')
