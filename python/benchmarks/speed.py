"""Times whole Python calls, dict in and dict out, and the import. It prints a Markdown table.

    python benchmarks/speed.py [FOLDER]

FOLDER may hold ghz12.json, ghz42.json and ghz100.json, each with counts, qubits, p1_given_0 and p0_given_1. Without
it, workloads of the same kind are generated.
"""

from __future__ import annotations

import argparse
import collections
import json
import os
import random
import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Any, Callable, NamedTuple

import spampipeline
import spampipeline.m3 as mthree

SHOTS_BY_WIDTH = {12: 8192, 42: 8192, 100: 10_000}
ERRORS_OF_ZERO = (0.005, 0.02)
ERRORS_OF_ONE = (0.02, 0.04)
WARM_UP_CALLS = 5
IMPORT_RUNS = 9


class Workload(NamedTuple):
    counts: dict[str, int]
    qubits: list[int]
    errors0: list[float]
    errors1: list[float]

    @property
    def matrices(self) -> list[list[list[float]]]:
        return [[[1 - error0, error1], [error0, 1 - error1]] for error0, error1 in zip(self.errors0, self.errors1)]


def generated(width: int) -> Workload:
    """A GHZ state, read with independent errors."""
    source = random.Random(width)
    errors = [[source.uniform(*limits) for _ in range(width)] for limits in (ERRORS_OF_ZERO, ERRORS_OF_ONE)]

    def shot() -> str:
        value = source.getrandbits(1)
        return "".join(str(value ^ (source.random() < error)) for error in reversed(errors[value]))

    counts = collections.Counter(shot() for _ in range(SHOTS_BY_WIDTH[width]))
    return Workload(dict(counts), list(range(width)), errors[0], errors[1])


def stored(path: Path) -> Workload:
    fields = json.loads(path.read_text())
    return Workload(fields["counts"], fields["qubits"], fields["p1_given_0"], fields["p0_given_1"])


def cell(seconds: list[float]) -> str:
    return f"{1000 * statistics.median(seconds):.3g} ({1000 * min(seconds):.3g})"


def timed(work: Callable[[], Any], duration: float) -> str:
    for _ in range(WARM_UP_CALLS):
        work()
    seconds: list[float] = []
    end = time.perf_counter() + duration
    while not seconds or time.perf_counter() < end:
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return cell(seconds)


def row(workload: Workload, duration: float) -> list[str]:
    counts, qubits = workload.counts, workload.qubits
    file = {"cals": workload.matrices}
    mitigator = spampipeline.Mitigator(file)
    mitigation = mthree.M3Mitigation()
    mitigation.cals_from_matrices(as_m3_holds(workload.matrices))
    quasi = mitigation.apply_correction(counts, qubits)

    def population(distribution: dict[str, float]) -> str:
        return f"{sum(distribution.get(digit * len(qubits), 0) for digit in '01'):.3f}"

    return [
        f"GHZ-{len(qubits)}, {len(counts):,} keys",
        timed(lambda: mitigation.apply_correction(counts, qubits), duration),
        timed(lambda: mitigator.mitigate(counts, qubits), duration),
        timed(lambda: json.loads(json.dumps(counts)), duration),
        f"{population(quasi)}, {population(quasi.nearest_probability_distribution())}",
    ]


def as_m3_holds(matrices: list[Any]) -> list[Any]:
    try:
        import numpy
    except ImportError:
        return matrices
    return [numpy.array(matrix, dtype=numpy.float32) for matrix in matrices]


def in_new_process(statements: str) -> str:
    program = f"import time; start = time.perf_counter(); {statements}; print(time.perf_counter() - start)"
    environment = {**os.environ, "PYTHONPATH": str(Path(spampipeline.__file__).parent.parent)}
    # An installed package has its bytecode. Here the first run writes that, and is not counted.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, "-c", program]
    seconds = [float(subprocess.check_output(command, env=environment)) for _ in range(1 + IMPORT_RUNS)]
    return cell(seconds[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=1, help="how long to repeat each call")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")

    print("Milliseconds: the median, and the least in brackets.\n")
    print("| Workload | `apply_correction` | `Mitigator.mitigate` | JSON round trip | GHZ population: quasi, nearest |")
    print("|---|---|---|---|---|")
    for width in SHOTS_BY_WIDTH:
        workload = stored(arguments.folder / f"ghz{width}.json") if arguments.folder else generated(width)
        print(f"| {' | '.join(row(workload, arguments.seconds))} |")

    importing = "import spampipeline.m3 as m"
    first_call = "x = m.M3Mitigation(); x.cals_from_matrices([[[1, 0], [0, 1]]]); x.apply_correction({'0': 9}, [0])"
    print(f"\nImport: {in_new_process(importing)}.")
    print(f"Import and first call: {in_new_process(f'{importing}; {first_call}')}.")


if __name__ == "__main__":
    main()
