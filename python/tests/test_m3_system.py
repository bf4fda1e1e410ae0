"""M3's calibration, on a backend with planted errors."""

import json
import threading
from types import SimpleNamespace

import pytest
from machine import Machine, combined_errors
from sdks import need

import spampipeline.m3 as mthree
from spampipeline.m3.exceptions import M3Error

need("qiskit", "qiskit_aer")

from backends import ExactBackend, Job  # noqa: E402
from fakes import ibm_runtime  # noqa: E402
from fakes.ibm_runtime import FakeBackend, IBMBackend  # noqa: E402


@pytest.fixture(autouse=True)
def runtime(monkeypatch):
    ibm_runtime.install(monkeypatch)


def assert_planted(mitigation, qubit, tolerance):
    error0, error1 = combined_errors(qubit)
    measured = mitigation.single_qubit_cals[qubit].ravel()
    assert measured == pytest.approx([1 - error0, error1, error0, 1 - error1], abs=tolerance)


# The machine's one seed happens to give a false alarm of drift at these shots.
@pytest.mark.filterwarnings("ignore:driftInSweep")
@pytest.mark.filterwarnings("error:bitOrderUnchecked")
@pytest.mark.parametrize("kind, async_cal", [(ExactBackend, True), (FakeBackend, True), (IBMBackend, False)])
def test_a_backend_gives_its_combined_errors_and_a_file(kind, async_cal, tmp_path):
    backend = kind(Machine())
    mitigation = mthree.M3Mitigation(backend)
    path = tmp_path / "cals.json"
    jobs = mitigation.cals_from_system([{0: 2}, {0: 0}], 10**6, rep_delay=1e-4, cals_file=path, async_cal=async_cal)
    assert_planted(mitigation, 0, tolerance=0.001)
    assert_planted(mitigation, 2, tolerance=0.001)
    assert mitigation.single_qubit_cals[1] is None
    assert len(jobs) == len(backend.submissions) and backend.submissions[0].options["rep_delay"] == 1e-4
    saved = json.loads(path.read_text())
    assert (saved["backend"], saved["shots"], saved["timestamp"]) == ("line", 10**6, mitigation.cal_timestamp)


def test_a_missing_qubit_is_calibrated_and_the_others_are_kept():
    mitigation = mthree.M3Mitigation(ExactBackend(Machine()))
    mitigation.cals_from_system([0])
    first = mitigation.single_qubit_cals[0]
    with pytest.warns(UserWarning, match=r"missing calibrations for qubits: \[1\]"):
        mitigation.apply_correction({"00": 40, "01": 20, "10": 20, "11": 20}, [0, 1])
    assert mitigation.single_qubit_cals[0] is first
    assert_planted(mitigation, 1, tolerance=0.012)


def test_inoperable_qubits_are_skipped_and_cannot_be_named():
    backend = ExactBackend(Machine())
    backend.properties = lambda: SimpleNamespace(faulty_qubits=lambda: [0])
    mitigation = mthree.M3Mitigation(backend)
    with pytest.raises(M3Error, match="inoperable"):
        mitigation.cals_from_system([0, 1])
    with pytest.warns(UserWarning, match="inoperable"):
        mitigation.cals_from_system()
    assert [fidelity is None for fidelity in mitigation.readout_fidelity()] == [True, False, False]


def test_a_waiting_job_blocks_another_calibration_and_its_failure_reaches_the_reader(monkeypatch):
    has_ended = threading.Event()

    def fail(job):
        has_ended.wait(5)
        raise OSError("The job was cancelled.")

    mitigation = mthree.M3Mitigation(ExactBackend(Machine()))
    with monkeypatch.context() as patched:
        patched.setattr(Job, "result", fail)
        mitigation.cals_from_system()
        with pytest.raises(M3Error, match="in progress"):
            mitigation.cals_from_system()
        has_ended.set()
        with pytest.raises(OSError, match="cancelled"):
            mitigation.cals_to_matrices()
    mitigation.cals_from_system()
    assert_planted(mitigation, 2, tolerance=0.012)
