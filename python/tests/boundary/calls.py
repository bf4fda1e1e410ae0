"""A quick call and a very long one, for the scripts that test the process."""

import math
import os
import random
import time
import warnings
from pathlib import Path

import spampipeline as spam

WIDTH = 200
ERROR = 0.01


def mitigator():
    qubits = [{"qubit": qubit, "spam0": ERROR, "spam1": ERROR} for qubit in range(WIDTH)]
    return spam.Mitigator({"qubits": qubits}, shots=100_000)


def quick(shared=None, zeros=700):
    """Says "right" if it undoes the shrinking of <Z> by 1 - 2e, which is what a symmetric error e does."""
    result = (shared or mitigator()).mitigate({"0": zeros, "1": 1000 - zeros}, [0], observables=["Z"])
    expected = (2 * zeros / 1000 - 1) / (1 - 2 * ERROR)
    return "right" if math.isclose(result.expectations[0].value, expected, abs_tol=1e-12) else "wrong"


def endless():
    """Forty thousand million factors, which take minutes unless the work is cancelled."""
    bits = random.Random(1)
    keys = [f"{bits.getrandbits(WIDTH):0{WIDTH}b}" for _ in range(20_000)]
    terms = {key.replace("0", "Z"): 1 for key in keys[:10_000]}
    mitigator().mitigate(dict.fromkeys(keys, 1), range(WIDTH), observables=[terms], distribution=False)


def parallel(shared):
    """Says "right" if the mixture, which runs parallel loops, gives a whole distribution."""
    bits = random.Random(1)
    counts = {f"{bits.getrandbits(16):016b}": 3 for _ in range(4000)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = shared.mitigate(counts, range(16), estimator="mixture")
    return "right" if math.isclose(sum(result.probabilities.values()), 1, abs_tol=1e-6) else "wrong"


def mapped_files():
    return {line.rpartition("/")[2] for line in Path("/proc/self/maps").read_text().splitlines() if "/" in line}


def wait_until_engine_is_busy():
    """Until it has worked so long that it has read its input, and is in the long loop."""
    while engine_seconds() < 0.3:
        time.sleep(0.01)


def wait_until_engine_is_idle():
    while any(status[0] == "R" for status in _engine_threads()):
        time.sleep(0.01)


def engine_seconds():
    user_time = 11
    return sum(int(status[user_time]) for status in _engine_threads()) / os.sysconf("SC_CLK_TCK")


def _engine_threads():
    """Of each, what Linux's stat file holds after the name, starting with the state."""
    for thread in Path("/proc/self/task").iterdir():
        try:
            name, _, status = (thread / "stat").read_text().partition(") ")
        except OSError:
            continue
        if name.endswith("(spampipeline"):
            yield status.split()
