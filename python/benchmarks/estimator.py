"""The Estimator on Aer with planted errors. Run it with one of: accuracy, time, dynamic, reads."""

import gc
import statistics
import sys
import time
import warnings
from pathlib import Path
from types import SimpleNamespace

sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("tests", "tests/experiments")]

import numpy as np  # noqa: E402
from planted import DYNAMIC, Planted, constant_depth_ghz, heisenberg, on_line, pauli  # noqa: E402
from qiskit import QuantumCircuit  # noqa: E402
from qiskit.circuit.library import efficient_su2  # noqa: E402
from qiskit.primitives import BitArray, DataBin, PubResult  # noqa: E402
from qiskit.quantum_info import SparsePauliOp, Statevector  # noqa: E402
from spampipeline.qiskit import Estimator, calibrated_target  # noqa: E402

SEEDS = 16
MASKS = 8
MOST_SECONDS = 1

# Of their shots, the baselines give this share to their calibration.
CALIBRATION_SHARE = 0.25


def ghz(width=6):
    circuit = QuantumCircuit(width)
    circuit.h(0)
    circuit.cx(range(width - 1), range(1, width))
    return circuit, (pauli("X" * width, range(width), width) + pauli("ZZ", [0, width - 1], width)) / 2


def ising(width=6):
    circuit = QuantumCircuit(width)
    circuit.h(range(width))
    circuit.rzz(-0.7, range(width - 1), range(1, width))
    circuit.rx(-0.7, range(width))
    bonds = [("ZZ", [qubit, qubit + 1], -1) for qubit in range(width - 1)]
    return circuit, SparsePauliOp.from_sparse_list(bonds + [("X", [qubit], -1) for qubit in range(width)], width)


def hydrogen():
    """H₂ in a minimal basis, after Seeley, Richard and Love's Eq. 80, near its ground state."""
    circuit = QuantumCircuit(4)
    circuit.ry(-0.225, 2)
    circuit.cx([2, 2], [3, 1])
    circuit.x(1)
    circuit.cx(1, 0)
    weights = {
        -0.81261: ["IIII"],
        0.171201: ["IIIZ", "IIZI"],
        -0.2227965: ["IZII", "ZIII"],
        0.16862325: ["IIZZ"],
        0.12054625: ["IZIZ", "ZIZI"],
        0.165868: ["IZZI", "ZIIZ"],
        0.17434925: ["ZZII"],
        -0.04532175: ["XXYY", "YYXX"],
        0.04532175: ["XYYX", "YXXY"],
    }
    return circuit, SparsePauliOp.from_list([(label, weight) for weight in weights for label in weights[weight]])


def read(backend, circuit, axes, masks, shots):
    """Each shot's eigenvalues by qubit, with the masks undone."""
    copies = []
    for mask in masks:
        copy = circuit.copy()
        for qubit, axis in enumerate(axes):
            if axis == "X":
                copy.rz(np.pi / 2, qubit)
            if axis != "Z":
                copy.sx(qubit)
            if mask[qubit]:
                copy.x(qubit)
        copies.append(copy.measure_all(inplace=False))
    result = backend.run(copies, shots=int(shots / len(masks))).result()
    counts = [result.get_counts(index) for index in range(len(masks))]
    bits = [BitArray.from_counts(each, len(axes)).to_bool_array("little") for each in counts]
    return 1 - 2.0 * np.vstack([own ^ mask for own, mask in zip(bits, masks)])


def baselines(backend, circuit, observable, shots, random):
    """Raw counts, the inverse of each qubit's combined errors, and TREX. Each spends all the shots."""
    width = circuit.num_qubits
    empty, none = QuantumCircuit(width), np.zeros((1, width), bool)
    masks = random.integers(2, size=(MASKS // 2, width)).astype(bool)
    masks = np.vstack([masks, ~masks])
    calibrating = CALIBRATION_SHARE * shots
    of_zero, of_one = (read(backend, empty, "Z" * width, mask, calibrating / 2).mean(0) for mask in (none, ~none))
    reference = read(backend, empty, "Z" * width, masks, calibrating)

    groups = observable.group_commuting(qubit_wise=True)
    values = np.zeros(3)
    for group in groups:
        terms = group.to_sparse_list()
        axes = {qubit: axis for label, qubits, _ in terms for axis, qubit in zip(label, qubits)}
        axes = [axes.get(qubit, "Z") for qubit in range(width)]
        share = (1 - CALIBRATION_SHARE) * shots / len(groups)
        plain = read(backend, circuit, axes, none, shots / len(groups))
        inverted = (2 * random.permutation(plain)[:int(share)] - (of_zero - of_one)) / (of_zero + of_one)
        twirled = read(backend, circuit, axes, masks, share)
        for _, qubits, weight in terms:
            parities = [each[:, qubits].prod(1).mean() for each in (plain, inverted, twirled)]
            values += weight.real * np.divide(parities, [1, 1, reference[:, qubits].prod(1).mean()])
    return values


class Reporting(Planted):
    """As a real machine does, it reports about the errors that it has."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self._target = calibrated_target(self, self.calibration)


def accuracy():
    print("case, δ_SP, shots; root mean square error of raw, inversion, TREX, ours")
    for make in (ghz, ising, hydrogen):
        circuit, observable = make()
        truth = Statevector(circuit).expectation_value(observable).real
        for preparation in (0, 0.015):
            backend = Reporting(circuit.num_qubits, preparation=preparation)
            native = on_line(circuit, backend)
            laid_out = observable.apply_layout(native.layout)
            errors = []
            for seed in range(SEEDS):
                job = Estimator(backend, seed=seed).run([(native, laid_out)])
                shots = job.experiment.cost.executions
                others = baselines(backend, native, laid_out, shots, np.random.default_rng(seed))
                errors.append(np.append(others, job.result()[0].data.evs) - truth)
            print(make.__name__, preparation, shots, np.sqrt(np.mean(np.square(errors), axis=0)).round(4), flush=True)


class Instant(Planted):
    """Its qubits stay at rest but for the X gates of masks and probes, and are misread at random."""

    def results(self, experiment):
        random = np.random.default_rng(1)
        for circuit in experiment.circuits:
            state, bits = {}, []
            for item in circuit.data:
                state[item.qubits[0]] = state.get(item.qubits[0], False) ^ (item.name == "x")
                bits += [state[item.qubits[0]]] if item.name == "measure" else []
            shots = np.array(bits) ^ (random.random((experiment.shots, len(bits))) < 0.02)
            data = DataBin(reads=BitArray.from_bool_array(shots, "little"))
            yield PubResult(data, {"circuit_metadata": circuit.metadata})


def own_time(width=100):
    backend = Instant(width)
    circuit = on_line(efficient_su2(width, reps=2, entanglement="pairwise"), backend)
    observable = heisenberg(width) + pauli("X", [0], width) + pauli("Y", [0], width)
    pub = (circuit, observable, np.random.default_rng(1).uniform(0, 1, circuit.num_parameters))

    def timed(seed):
        # The round before leaves thousands of circuits to be freed.
        gc.collect()
        start = time.process_time()
        experiment = Estimator(backend, options={"default_shots": 15_000}, seed=seed).plan([pub])
        circuits = experiment.circuits
        planning = time.process_time() - start
        job = SimpleNamespace(result=list(backend.results(experiment)).copy)
        start = time.process_time()
        experiment.finish(job)
        combining = time.process_time() - start
        start = time.process_time()
        copies = [each.copy() for each in circuits]
        copying = time.process_time() - start
        print(f"{len(copies)} circuits, {experiment.cost.executions:,} shots: ", end="")
        print(f"{planning:.2f} s to plan and build, {combining:.2f} s to combine, {copying:.2f} s for Qiskit to copy")
        return planning + combining - copying

    print(f"{width} qubits and {len(observable) - 1} terms, in processor time")
    beyond = statistics.median(map(timed, range(5)))
    print(f"The median is {beyond:.2f} s beyond the copy, and the target is under {MOST_SECONDS} s.")
    sys.exit(beyond >= MOST_SECONDS)


def dynamic(seeds=40):
    print("circuit; means of raw and ours; median std; covered by 1.96 stds, by lower and upper")
    for make in DYNAMIC:
        circuit, observables, truth = make()
        backend = Planted(circuit.num_qubits, preparation=0.005, misreads=1 if circuit.num_qubits < 12 else 0.5)
        pub = (on_line(circuit, backend), observables)
        options = {"default_shots": 512}
        estimators = [Estimator(backend, backend.calibration, options=options, seed=seed) for seed in range(seeds)]
        runs = [estimator.run([pub]).result()[0].data for estimator in estimators]
        fields = ("raw", "evs", "stds", "lower", "upper")
        raw, evs, stds, lower, upper = (np.array([each[name] for each in runs]) for name in fields)
        covered = np.mean(np.abs(evs - truth) <= 1.96 * stds), np.mean((lower <= truth) & (truth <= upper))
        print(make.__name__, raw.mean(0).round(3), evs.mean(0).round(3), np.median(stds).round(3), *covered, flush=True)


def reads():
    print("reads that steer; shots for a standard error of 0.01")
    for count in (1, 2, 4, 8, 16, 32):
        circuit, observables, _ = constant_depth_ghz(count + 1)
        backend = Planted(circuit.num_qubits, preparation=0.002, misreads=0.5)
        plan = Estimator(backend, backend.calibration, seed=1).plan([(circuit, observables[0])], precision=0.01)
        print(count, plan.cost.executions, flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    {"accuracy": accuracy, "time": own_time, "dynamic": dynamic, "reads": reads}[sys.argv[1]]()
