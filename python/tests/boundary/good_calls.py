"""Examples of every operation, recorded from ordinary use of the package."""

import base64
import json
import struct
import tempfile
import warnings
import zlib
from pathlib import Path
from unittest import mock

import spampipeline as spam
import spampipeline.m3 as mthree
from spampipeline import _native, experiments
from spampipeline._variants.machines import Machine, Work

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
TIME = "2026-01-05T07:00:00Z"
COUNTS = {"00": 480, "01": 30, "10": 25, "11": 465}
PAIR = {"qubitCount": 2, "couplings": [[0, 1]], "twoQubitGate": "cz"}

_CALL = _native.call


def record():
    """Each call as its operation and its inputs. The handles in them stay open."""
    calls = []

    def recording(operation, *inputs, **options):
        calls.append((operation, inputs))
        return _CALL(operation, *inputs, **options)

    with mock.patch.object(_native, "call", recording), mock.patch("weakref.finalize"):
        with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
            warnings.simplefilter("ignore")
            _use_files(Path(folder))
            _use_mitigator()
            _use_sweeps(Path(folder))
            _use_experiments()
            _use_m3()
            _native.call("closeMitigator", b"1000000")
    return list(dict.fromkeys(calls))


def _use_files(folder):
    calibration = spam.Calibration.load(EXAMPLES / "calibration.json", shots=4096, at=TIME)
    calibration.tables()
    for form in ("csv", "m3"):
        calibration.save(folder / form, form, qubit_count=3)
        spam.Calibration.load(folder / form)
    spam.Calibration.load(EXAMPLES / "ibm_calibration.csv")
    _native.call("parseFile", b"{}", b"Counter({'00': np.int64(5), '11': 7})")
    spam.fit_pauli(b"depth,00,01,10,11\n1,920,32,45,3\n10,835,60,90,15\n20,754,86,131,29\n")


def _use_mitigator():
    mitigator = spam.Mitigator(EXAMPLES / "calibration.json", shots=4096)
    observables = ["ZZ", "0.5*Z[0] Z[1]", {"Z1": 2}]
    mitigator.mitigate(COUNTS, [2, 0], observables=observables, marginals=[[0]], flipped={2: COUNTS}, at=TIME)
    mitigator.mitigate({"0x0": 0.5, "0x3": 0.5}, {0: 2, 1: 0}, shots=100, raw_counts=True, bit_order="left")
    packed = {"samples": ["0x0", "0x3"], "num_bits": 2}
    for counts in ([[0, 1], [1, 1]], {"results": [{"data": {"c": packed}}]}, _bit_array(), b"00,5\n11,7\n"):
        assert mitigator.mitigate(counts, [0, 1]).probabilities
    mitigator.mitigate_batch([COUNTS], [0, 1], method="readout", distribution=False, observables="ZI")
    mitigator.mitigate(COUNTS, [0, 1], observables="ZI", postselect={0: 1}, conserve=[{"bits": [0, 1], "ones": 2}])
    mitigator.plan([0, 1], shots=10_000, order=2, max_circuits=3)
    twirls = [{"mask": mask, "counts": {mask: 95}} for mask in spam.masks(2, 4, seed=1)]
    mitigator.mitigate(twirls=twirls, qubits=[2, 0], reference=twirls, observables="Z1", at=TIME)
    settings = {rotation.basis: {"0": 60, "1": 40} for rotation in spam.tomography_bases([0], bit_order="left")}
    mitigator.tomography(settings, [0], estimator="mle", detector="readout", target=[1, 0])
    decays = json.loads((EXAMPLES / "decays.json").read_text())["decays"]
    spam.fit_pauli(decays, couplings=[[0, 1]], bootstrap=40, seed=1, predict={5: COUNTS}, width=2)


def _npy():
    """Two shots of two bits, in NumPy's format."""
    header = b"{'descr': '|u1', 'fortran_order': False, 'shape': (2, 2), }\n"
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header + bytes([0, 1, 1, 1])


def _bit_array():
    """Two shots, as Qiskit's runtime saves them."""
    array = _npy().replace(b"(2, 2)", b"(2, 1)")[:-2]
    encoded = {"__type__": "ndarray", "__value__": base64.b64encode(zlib.compress(array)).decode()}
    return {"__type__": "BitArray", "__value__": {"array": encoded, "num_bits": 2}}


def _use_experiments():
    """Every variant is given the same counts, in which nothing is misread but for its mask."""
    steps = [{"qubits": [0]}, {"kind": "measure", "qubits": [0], "bit": 0}, {"qubits": [1], "conditions": [0]}]
    goals = [
        {"observables": [{"X[1]": 0.5, "I": 1}], "postselect": {"0": 0}},
        {"distribution": {"marginals": [[0]]}, "conserve": [{"bits": [0], "ones": 0}]},
        {"state": {"qubits": [1], "target": [1, 0]}},
    ]
    for goal in goals:
        work = Work(Machine({}, True, None), [{"steps": steps, "bits": 1, "shots": 16, **goal}], lambda plan: [])
        experiment = experiments.planned(work, None, max_seconds=100, seed=1)
        for index, variant in enumerate(experiment._plan["variants"]):
            mask = variant["mask"][::-1]
            experiment._saved["counts"][str(index)] = {mask if "probe" in variant else mask[1:] + mask[0]: 100}
        experiment._combined()


def _use_sweeps(folder):
    _native.ask("packJobs", {"shots": [100, 200, 100], "mostCircuits": 2})
    run = spam.simulator_runner(PAIR, seed=1)
    plan = spam.plan(PAIR, shots=512, seed=1, qubits=[0, 1], earlier=EXAMPLES / "calibration.json")
    plan.save(folder / "plan.json")
    spam.Plan.load(folder / "plan.json").run(run, measured_at=TIME)
    list(plan.circuits[0].gates)
    spam.plan(EXAMPLES / "ibm_calibration.csv", ["bounds"], bounds={"depths": [2, 4], "randomizations": 4})

    # This calibration holds every kind of result that an analysis reads. Making it is too slow to fuzz.
    with mock.patch.object(_native, "call", _CALL):
        pauli = {"depths": [1, 4, 8], "randomizations": 8}
        measured = spam.calibrate(run, PAIR, ["separate", "detector", "bayes", "pauli"], 512, seed=1, pauli=pauli)
    mitigator = spam.Mitigator(measured)
    mitigator.predict([0, 1], 4, input="01", counts=COUNTS)
    mitigator.mitigate(COUNTS, [0, 1], method="pauli", depth=4, observables="ZZ")
    mitigator.corrections([0], threshold=0.01)


def _use_m3():
    mitigation = mthree.M3Mitigation()
    mitigation.cals_from_matrices([[[0.98, 0.05], [0.02, 0.95]]] * 2)
    quasi, _ = mitigation.apply_correction(COUNTS, [0, 1], details=True)
    quasi.expval_and_stddev("ZZ")
    quasi.nearest_probability_distribution().expval("Z1")
    mitigation.reduced_cal_matrix(COUNTS, [0, 1])
