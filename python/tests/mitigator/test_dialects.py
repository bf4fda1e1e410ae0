"""Every dialect goes through the native library, since a type that it cannot bind as JSON fails only there."""

import base64
import re
import zlib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import spampipeline as spam
from spampipeline._inputs.arrays import bit_array

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

FORMATS = Path(__file__).parents[3] / "shared" / "SpamPipeline.Core" / "Formats"
PACKED = SimpleNamespace(array=np.ones((2, 1), np.uint8), num_bits=3)
PERFECT = spam.Mitigator({"qubits": [{"qubit": qubit, "spam0": 0, "spam1": 0} for qubit in range(3)]})

ROWS = [[1, 0, 0], [1, 0, 0]]
PUB = {"data": {"c": {"samples": ["0x1", "0x1"], "num_bits": 3}}}
EXPERIMENT = {"data": {"counts": {"0x1": 2}}, "header": {"memory_slots": 3, "creg_sizes": [["c", 3]]}}
TENSOR = {"dtype": "bool", "shape": [2, 3], "data": base64.b64encode(zlib.compress(bytes([0b001001]))).decode()}
AZURE = {"Histogram": [{"Outcome": [1, 0, 0], "Display": "[1, 0, 0]", "Count": 2}]}
LEFT = {"bit_order": "left"}
RIGHT = {"bit_order": "right"}

# By the reader's name in Core: two shots in which only bit 0 read 1, and the options that they need.
COUNTS = {
    "CirqTuples": ("{(2, 0): 2}", {"widths": [2, 1]}),
    "PlainCounts": ({"001": 2}, {}),
    "TwirlList": ([{"mask": "011", "counts": {"010": 1}}, {"mask": "100", "counts": {"101": 1}}], {}),
    "CircuitList": ([{"001": 2}], {}),
    "DenseVector": ([0, 2, 0, 0, 0, 0, 0, 0], {**RIGHT, "shots": 2}),
    "ShotList": (["001", "001"], {}),
    "EncodedObject": ({"__type__": "BitArray", "__value__": bit_array(PACKED)}, {}),
    "IbmSamplerJob": ({"results": [PUB], "metadata": {"version": 2}}, {}),
    "IbmSamplerPub": ({"field_names": ["c"], "fields": PUB["data"]}, {}),
    "IbmExecutor": ({"schema_version": "v2.0", "data": [{"results": {"c": TENSOR}}]}, {}),
    "QiskitResult": ({"results": [EXPERIMENT]}, {}),
    "QiskitExperiment": (EXPERIMENT, {}),
    "BraketTask": ({"measuredQubits": [0, 1, 2], "measurements": ROWS, "taskMetadata": {"shots": 2}}, {}),
    "CirqResult": ({"cirq_type": "Result", "records": {"m": {"packed_digits": "90", "shape": [2, 1, 3]}}}, {}),
    "IonQJob": ({"target": "qpu", "qubits": 3, "shots": 2, "data": {"histogram": {"1": 1.0}}}, {}),
    "MitiqResult": ({"nqubits": 3, "qubit_indices": [0, 1, 2], "shots": 2, "counts": {"100": 2}}, {}),
    "PytketResult": ({"bits": [["c", [bit]] for bit in range(3)], "shots": {"width": 3, "array": [[128]] * 2}}, {}),
    "AzureV1": ({"Histogram": ["[1,0,0]", 1.0]}, {**LEFT, "shots": 2}),
    "AzureV2": ({"DataFormat": "microsoft.quantum-results.v2", "Results": [AZURE]}, LEFT),
    "IqmMeasurements": ({"status": "ready", "measurements": [{"m": ROWS}]}, {}),
    "IqmCounts": ({"counts_batch": [{"measurement_keys": ["m"], "counts": {"100": 2}}]}, {}),
    "HistogramField": ({"histogram": {"1": 2}}, RIGHT),
    "MeasurementCountsField": ({"measurementCounts": {"100": 2}}, LEFT),
    "CountsField": ({"counts": {"001": 1.0}, "shots": 2}, {}),
    "SamplesField": (PUB["data"]["c"], {}),
    "ShotRegisters": ({"ro": ROWS}, {}),
    "Envelope": ({"data": {"counts": {"001": 2}}, "job_id": "a"}, {}),
    "NamedCircuits": ({"ghz": {"111": 2}, "bell": {"001": 2}}, {"circuit": 1}),
    "CudaqPrint": ("{ 100:2 000:0 }", {}),
    "QsharpPrint": ("[[One, Zero, Zero], [One, Zero, Zero]]", {}),
    "NumpyPrint": ("[[1 0 0]\n [1 0 0]]", {}),
    "DataFrame": ([{"outcome": "001", "count": 2}], {}),
    "SavedArray": (b"\x93NUMPY\1\0\x22\0{'descr': '|u1', 'shape': (2, 3)}\n\1\0\0\1\0\0", {}),
    "BraketProgramSet": ({"executableResults": [{"measurements": ROWS, "measuredQubits": [0, 1, 2]}]}, {}),
    "CountsTable": ("outcome,count\n001,2\n", {}),
    "PandasSeries": (",0\n001,2\n000,0\n", {}),
    "TwoColumns": ("001,2\n", {}),
    "ShotFrame": (",q0,q1,q2\n0,1,0,0\n1,1,0,0\n", {}),
    "ShotLines": ("001\n001\n", {}),
}

MATRIX = [[0.99, 0.03], [0.01, 0.97]]
RUNS = {"0": {"0": 990, "1": 10}, "1": {"0": 30, "1": 970}}
TIME = "2026-01-05T06:00:00Z"
IBM_QUBIT = [{"name": "prob_meas1_prep0", "value": 0.01, "date": TIME}, {"name": "prob_meas0_prep1", "value": 0.03}]
IBM_GATE = {"gate": "sx", "qubits": [0], "parameters": [{"name": "gate_error", "value": 0.001}]}
LINE_QUBIT = {"cirq_type": "LineQubit", "x": 0}
ERRORS = {"0_to_1": 0.01, "1_to_0": 0.03}
BRAKET = [{"fidelityType": {"name": f"READOUT_ERROR_{way.upper()}"}, "fidelity": rate} for way, rate in ERRORS.items()]
IQM = [{"dut_field": f"metrics.ssro.measure.constant.QB0.error_{way}", "value": rate} for way, rate in ERRORS.items()]

# Qubit 0 has spam0 = 0.01 and spam1 = 0.03.
CALIBRATIONS = [
    ("spamPipeline", {"qubits": [{"qubit": "Q0", "spam0": {"value": 0.01, "stdError": 0.001}, "spam1": 0.03}]}),
    ("table", "qubit,spam0,spam1,measuredAt\n0,0.5,0.1,2026-01-04\n0,1%,3%,2026-01-05\n"),
    ("ibmTable", "Qubit,Readout assignment error,Prob meas0 prep1,Prob meas1 prep0\n0,0.02,0.03,0.01\n"),
    ("ibmProperties", {"last_update_date": TIME, "qubits": [IBM_QUBIT], "gates": [IBM_GATE]}),
    ("m3", {"cals": [MATRIX, None], "timestamp": TIME, "backend": "lab", "shots": 1000}),
    ("m3", [MATRIX, None]),
    ("braket", {"standardized": {"oneQubitProperties": {"0": {"oneQubitFidelity": BRAKET}}, "updatedAt": TIME}}),
    ("iqm", {"observations": IQM, "end_timestamp": TIME}),
    ("cirq", {"cirq_type": "", "zero_state_errors": [[LINE_QUBIT, 0.01]], "one_state_errors": [[LINE_QUBIT, 0.03]]}),
    ("preparedCounts", {**RUNS, "qubits": [0], "bitOrder": "right", "measuredAt": TIME}),
    ("preparedRuns", {"qubits": [0], "runs": [{"prepared": state, "counts": RUNS[state]} for state in RUNS]}),
    ("jointMatrix", MATRIX),
    ("jointMatrix", {"matrix": MATRIX, "qubits": [0], "bitOrder": "left"}),
]


@pytest.mark.parametrize("reader", COUNTS)
def test_counts(reader):
    counts, options = COUNTS[reader]
    result = PERFECT.mitigate(counts, [0, 1, 2], observables=["Z[0]", "Z[1]", "Z[2]"], **options)
    assert ([each.value for each in result.expectations], result.shots) == ([-1, 1, 1], 2)


def test_sampler_v1_is_refused():
    with pytest.raises(spam.InvalidInputError, match="SamplerV1"):
        PERFECT.mitigate({"quasi_dists": [{"001": 1.0}], "metadata": [{"shots": 2}]}, [0, 1, 2])


@pytest.mark.parametrize("dialect, file", CALIBRATIONS)
def test_calibrations(dialect, file):
    calibration = spam.Calibration.load(file)
    qubit = calibration.qubit(0)
    assert calibration.input.dialect == dialect
    assert (qubit.spam0.value, qubit.spam1.value) == pytest.approx((0.01, 0.03))


def test_no_reader_lacks_a_sample():
    def listed(file, pattern):
        names = set(re.findall(pattern, (FORMATS / file).read_text(encoding="utf-8")))
        assert names
        return names

    of_json = listed("Results/KnownDialects.cs", r"new (\w+)\(\)")
    of_text = listed("Results/Plain/TextDialects.cs", r"(\w+)\.Open\w*,")
    # Every plain dict of the other tests arrives as attached counts.
    assert of_json | of_text == {*COUNTS, "IbmSamplerV1", "AttachedCounts"}
    assert listed("Calibrations/CalibrationDialects.cs", r'new\("(\w+)"') <= {name for name, _ in CALIBRATIONS}
