"""Times default calls from Python, each beside a baseline in the same run. It prints a Markdown table.

    python benchmarks/speed.py [FOLDER]

It needs NumPy and Qiskit, and exits with 1 if a target is missed. FOLDER may hold ghz12.json and ghz100.json, each with
counts, qubits, p1_given_0 and p0_given_1. Without it, workloads of the same kind are generated.
"""

from __future__ import annotations

import argparse
import collections
import json
import multiprocessing
import os
import random
import resource
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy
from qiskit.primitives import BitArray
from qiskit.quantum_info import SparsePauliOp

import spampipeline
import spampipeline.m3 as mthree

SHOTS_BY_WIDTH = {12: 8192, 100: 10_000}
DEVICE_WIDTH = 156
MANY_SHOTS = 100_000
PEAKS = 500
ERRORS_OF_ZERO = (0.005, 0.02)
ERRORS_OF_ONE = (0.02, 0.04)
MOST_GROWTH = 13
MOST_MEGABYTES = 1000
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


class Row(NamedTuple):
    call: str
    seconds: float
    baseline: str
    baseline_seconds: float
    target: float | None = None
    megabytes: float | None = None

    @property
    def ratio(self) -> float:
        return self.seconds / self.baseline_seconds

    @property
    def is_met(self) -> bool:
        return self.ratio <= (self.target or self.ratio) and (self.megabytes or 0) <= MOST_MEGABYTES

    def __str__(self) -> str:
        memory = "" if self.megabytes is None else f", {self.megabytes:.0f} MB"
        ours = f"{1000 * self.seconds:.3g} ms{memory}"
        baseline = f"{self.baseline}, {1000 * self.baseline_seconds:.3g} ms"
        verdict = f"{self.target or ''}{'' if self.is_met else ' MISSED'}"
        return f"| {self.call} | {ours} | {baseline} | {self.ratio:.2g} | {verdict} |"


def in_turn(duration: float, ours: Callable[[], Any], baseline: Callable[[], Any]) -> tuple[float, float]:
    """The median times of two calls. They take turns, so that other work on the machine slows both alike."""
    seconds: tuple[list[float], list[float]] = ([], [])
    ours(), baseline()
    end = time.perf_counter() + duration
    while time.perf_counter() < end:
        for work, own in zip((ours, baseline), seconds):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return statistics.median(seconds[0]), statistics.median(seconds[1])


def ghz_rows(workload: Workload, duration: float) -> Iterator[Row]:
    counts, qubits = workload.counts, workload.qubits
    width = len(qubits)
    mitigator = spampipeline.Mitigator({"cals": workload.matrices})
    mitigation = mthree.M3Mitigation()
    mitigation.cals_from_matrices([numpy.array(matrix, dtype=numpy.float32) for matrix in workload.matrices])

    def row(call: str, work: Callable[[], Any], target: float | None) -> Row:
        ours, baseline = in_turn(duration, work, lambda: json.loads(json.dumps(counts)))
        return Row(f"GHZ-{width}, {call}", ours, "JSON round trip", baseline, target)

    def value(observable: str) -> float:
        return mitigator.mitigate(counts, qubits, observables=observable).expectations[0].value

    yield row("`probabilities`", lambda: mitigator.mitigate(counts, qubits).probabilities, 10 if width == 12 else 3)
    if width > 12:
        yield row("the parity of two bits", lambda: value(f"Z[0] Z[{width - 1}]"), 1.5)
        yield row("the parity of all bits", lambda: value("Z" * width), 1.5)
    yield row("M3's `apply_correction`", lambda: mitigation.apply_correction(counts, qubits), None)


def device_shots(shape: str, shots: int) -> tuple[spampipeline.Mitigator, BitArray, Any]:
    """A mitigator, shots of a peaked or a uniform state as that device reads them, and its two errors for each bit."""
    source = numpy.random.default_rng(1)
    errors = numpy.array([source.uniform(*limits, DEVICE_WIDTH) for limits in (ERRORS_OF_ZERO, ERRORS_OF_ONE)])
    peaks = source.integers(2, size=(PEAKS, DEVICE_WIDTH), dtype=numpy.uint8)

    def block(size: int) -> Any:
        uniform = source.integers(2, size=(size, DEVICE_WIDTH), dtype=numpy.uint8)
        ideal = peaks[source.integers(PEAKS, size=size)] if shape == "peaked" else uniform
        wrong = source.random(ideal.shape) < numpy.where(ideal, errors[1], errors[0])
        return BitArray.from_bool_array((ideal ^ wrong).astype(bool), order="little").array

    packed = numpy.concatenate([block(MANY_SHOTS // 10) for _ in range(10 * shots // MANY_SHOTS)])
    qubits = [{"qubit": qubit, "spam0": spam0, "spam1": spam1} for qubit, (spam0, spam1) in enumerate(errors.T)]
    return spampipeline.Mitigator({"qubits": qubits}), BitArray(packed, DEVICE_WIDTH), errors


def ising_row(duration: float) -> Row:
    mitigator, shots, (error0, error1) = device_shots("uniform", MANY_SHOTS)
    fields = [("Z", [qubit], 1.0) for qubit in range(DEVICE_WIDTH)]
    bonds = [("ZZ", [qubit, qubit + 1], 1.0) for qubit in range(DEVICE_WIDTH - 1)]
    hamiltonian = SparsePauliOp.from_sparse_list(fields + bonds, DEVICE_WIDTH)

    def ours() -> float:
        return mitigator.mitigate(shots, range(DEVICE_WIDTH), observables=hamiltonian).expectations[0].value

    def by_numpy() -> float:
        bits = shots.to_bool_array(order="little")
        z = (1 - 2.0 * bits + error0 - error1) / (1 - error0 - error1)
        return float(z.mean(axis=0).sum() + (z[:, :-1] * z[:, 1:]).mean(axis=0).sum())

    if abs(ours() - by_numpy()) > 1e-9:
        raise AssertionError(f"The energies differ: {ours()} and {by_numpy()}.")
    seconds, baseline = in_turn(duration, ours, by_numpy)
    return Row("311 Ising terms, 156 bits, 100,000 shots", seconds, "Three lines of NumPy", baseline, 0.5)


def growth_row(shape: str) -> Row:
    """Run it in a process of its own, whose peak memory is then this call's."""
    warnings.simplefilter("ignore")

    def least_seconds(shots: int, runs: int) -> float:
        mitigator, array, _ = device_shots(shape, shots)
        seconds = []
        for _ in range(runs):
            start = time.perf_counter()
            mitigator.mitigate(array, range(DEVICE_WIDTH)).probabilities
            seconds.append(time.perf_counter() - start)
        return min(seconds)

    smaller, larger = least_seconds(MANY_SHOTS, runs=3), least_seconds(10 * MANY_SHOTS, runs=1)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return Row(f"156 bits, a million shots, {shape}", larger, "100,000 shots", smaller, MOST_GROWTH, megabytes)


def rows(folder: Path | None, duration: float) -> Iterator[Row]:
    for width in SHOTS_BY_WIDTH:
        yield from ghz_rows(stored(folder / f"ghz{width}.json") if folder else generated(width), duration)
    yield ising_row(duration)
    for shape in ("peaked", "uniform"):
        with multiprocessing.get_context("spawn").Pool(1) as process:
            yield process.apply(growth_row, [shape])


def in_new_process(statements: str) -> str:
    program = f"import time; start = time.perf_counter(); {statements}; print(time.perf_counter() - start)"
    environment = {**os.environ, "PYTHONPATH": str(Path(spampipeline.__file__).parent.parent)}
    # An installed package has its bytecode. Here the first run writes that, and is not counted.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, "-c", program]
    seconds = [float(subprocess.check_output(command, env=environment)) for _ in range(1 + IMPORT_RUNS)]
    return f"{1000 * statistics.median(seconds[1:]):.3g} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=1, help="how long to repeat each call")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")

    print("| Call | Time | Baseline | Ratio | At most |\n|---|---|---|---|---|")
    are_met = True
    for row in rows(arguments.folder, arguments.seconds):
        print(row, flush=True)
        are_met &= row.is_met

    importing = "import spampipeline.m3 as m"
    first_call = "x = m.M3Mitigation(); x.cals_from_matrices([[[1, 0], [0, 1]]]); x.apply_correction({'0': 9}, [0])"
    print(f"\nImport: {in_new_process(importing)}.")
    print(f"Import and first call: {in_new_process(f'{importing}; {first_call}')}.")
    sys.exit(0 if are_met else 1)


if __name__ == "__main__":
    main()
