"""The client against a real service, which these tests start on a loopback port."""

import contextlib
import datetime
import http.server
import pickle
import socket
import threading
import time
import traceback

import pytest
from machine import Machine, assert_planted_errors, line
from sdks import need
from service import serving

import spampipeline as spam

KEY = "an-operator-key-for-tests"
SHOTS = 2_000_000


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("service"), KEY) as address:
        yield address


@pytest.fixture
def client(url):
    return spam.Client(url, KEY)


@pytest.fixture
def lab(client, request):
    """An external device of this test's own, whose name needs escaping."""
    name = f"lab/{request.node.name[:50]} ?"
    client.put_device(name, line(backend="external"))
    return name


def reading(day, spam0=0.01):
    qubits = [{"qubit": 0, "spam0": spam0, "spam1": 0.03}, {"qubit": 1, "spam0": 0.01, "spam1": 0.03}]
    return {"measuredAt": f"2026-01-{day:02}T06:00:00Z", "qubits": qubits}


@contextlib.contextmanager
def stand_in(status, headers=(), body=b""):
    """A server that gives one answer, and lists the paths that it was asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


def test_a_simulated_sweep_is_priced_run_and_fitted_again(client, capsys):
    noise = {"qubits": [{"preparation": 0.02, "readout0": 0.01, "readout1": 0.05}]}
    client.put_device("simulated", line(simulator=noise))
    assert "simulated" in [device.name for device in client.devices()]
    quote = client.price("simulated", shots=SHOTS)
    assert quote.cost.executions == spam.plan(client.device("simulated"), shots=SHOTS).cost.executions
    assert client.sweeps("simulated") == []

    calibration = client.calibrate("simulated", shots=SHOTS, seed=1)
    assert calibration.qubits[0].preparation.value == pytest.approx(0.02, abs=0.001)
    printed = capsys.readouterr()
    assert "100% completed" in printed.err and printed.out == ""

    refitted = client.wait(client.refit(calibration.sweep_id, estimator="symmetric"), progress=False)
    assert client.calibration("simulated").id == refitted.calibration_id != calibration.id
    assert capsys.readouterr().err == ""


def test_an_external_sweep_runs_through_a_function_once(client, lab):
    machine = Machine()
    sweep = client.wait(client.start_sweep(lab, shots=SHOTS))
    assert sweep.status == "waiting"
    assert_planted_errors(client.run_sweep(sweep.id, machine))
    with pytest.raises(ValueError, match="already has counts"):
        client.run_sweep(sweep, machine)
    assert machine.calls == 1


def test_a_qiskit_backend_is_registered_and_run(client):
    need("qiskit", "qiskit_aer")
    from backends import ExactBackend

    backend = ExactBackend(Machine(), "ecr")
    client.put_device("backend", backend)
    assert_planted_errors(client.calibrate("backend", run=spam.backend_runner(backend), shots=SHOTS))


def test_counts_that_the_service_refuses_are_kept(client, lab):
    with pytest.raises(ValueError, match="counts are of 17") as caught:
        client.calibrate(lab, "readout", run=lambda circuits: [*Machine()(circuits), {"000": 1}])
    assert client.send_counts(caught.value.sweep, caught.value.counts[:-1]).remaining == 0
    assert client.wait(caught.value.sweep).status == "completed"


def test_a_cancelled_sweep_ends_the_wait_and_runs_nothing(client, lab):
    machine = Machine()
    sweep = client.cancel(client.start_sweep(lab, ["readout"]))
    with pytest.raises(spam.SweepError, match="cancelled"):
        client.run_sweep(sweep, machine)
    assert machine.calls == 0


def test_an_external_device_without_run_starts_nothing(client, lab):
    with pytest.raises(ValueError, match="give run"):
        client.calibrate(lab)
    assert client.sweeps(lab) == []


def test_calibrations_are_imported_and_found_over_several_pages(client, lab, monkeypatch):
    monkeypatch.setattr("spampipeline._http._LARGEST_PAGE", 2)
    ids = [client.import_calibration(lab, reading(day, spam0=day / 1000)).id for day in range(1, 6)]
    assert [entry.id for entry in client.calibrations(lab)] == ids[::-1]
    assert [entry.id for entry in client.calibrations(lab, limit=3)] == ids[:1:-1]
    assert [entry.spam0.value for entry in client.history(lab, 0)] == [0.005, 0.004, 0.003, 0.002, 0.001]
    at = datetime.datetime(2026, 1, 3, 7, 30, tzinfo=datetime.timezone(datetime.timedelta(hours=2)))
    assert client.calibration(lab, at=at).id == ids[1]
    assert client.calibration(lab, ids[0]).qubits[0].spam0.value == 0.001


@pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")
def test_a_mitigator_has_the_latest_calibration_and_warns_of_open_alerts(client, lab):
    client.import_calibration(lab, reading(1), shots=100_000)
    client.import_calibration(lab, reading(2, spam0=0.2), shots=100_000)
    [alert] = client.alerts(lab, "open")
    assert alert.qubits == [0] and client.alerts(lab, "resolved") == []
    assert alert.acknowledged_at is None
    seen = client.acknowledge(lab, alert)
    assert seen.acknowledged_at and client.acknowledge(lab, alert.id).acknowledged_at == seen.acknowledged_at

    mitigator = pickle.loads(pickle.dumps(client.mitigator(lab)))
    counts = {"0": 415, "1": 585}
    with pytest.warns(spam.SpamWarning, match=f"openAlert: Alert {alert.id}"):
        assert mitigator.mitigate(counts, [0]).probabilities["1"] == pytest.approx(0.5)
    assert "openAlert" not in [warning.code for warning in mitigator.mitigate(counts, [1]).warnings]


@pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")
def test_a_withdrawn_calibration_leaves_the_latest_and_warns_whoever_names_it(client, lab):
    good = client.import_calibration(lab, reading(1), shots=100_000)
    wrong = client.import_calibration(lab, reading(2, spam0=0.2), shots=100_000)
    assert client.alerts(lab, "open")
    assert client.withdraw_calibration(lab, wrong.id).withdrawn_at
    assert client.withdraw_calibration(lab, wrong).id == wrong.id
    assert client.calibration(lab).id == good.id and client.alerts(lab, "open") == []
    with pytest.warns(spam.SpamWarning, match="withdrawnCalibration"):
        client.mitigator(lab, wrong.id)


def test_a_device_is_deleted_once_its_sweeps_have_ended(client, lab):
    sweep = client.start_sweep(lab, ["readout"])
    with pytest.raises(spam.RequestError, match="unfinished"):
        client.delete_device(lab)
    client.cancel(sweep)
    assert client.delete_device(lab).name == lab
    assert lab not in [device.name for device in client.devices()]


def test_a_device_keeps_its_retention(client):
    client.put_device("bounded", line(backend="external", retention={"countsDays": 30}))
    assert client.device("bounded").to_dict()["retention"]["countsDays"] == 30


def test_a_problem_is_a_value_error_with_its_detail(client, lab):
    with pytest.raises(ValueError, match="no qubit 7") as caught:
        client.start_sweep(lab, qubits=[7])
    assert caught.value.status == 400
    with pytest.raises(spam.RequestError, match="nowhere") as caught:
        client.mitigator("nowhere")
    assert caught.value.status == 404


def test_a_wrong_key_is_refused(url):
    with pytest.raises(spam.RequestError, match="valid key") as caught:
        spam.Client(url, "not-the-operator-key").devices()
    assert caught.value.status == 401


def test_a_redirect_is_not_followed():
    with stand_in(302, [("Location", "/elsewhere")]) as (url, asked):
        with pytest.raises(spam.ServiceError, match="redirects"):
            spam.Client(url, KEY).device("lab")
    assert asked == ["/api/v1/devices/lab"]


@pytest.mark.parametrize("status, body", [(500, b'{"detail":"Bad %s"}' % KEY.encode()), (200, b"<html>")])
def test_a_faulty_answer_is_no_value_error_and_hides_the_key(status, body):
    with stand_in(status, body=body) as (url, _), pytest.raises(spam.ServiceError) as caught:
        spam.Client(url, KEY).devices()
    assert not isinstance(caught.value, ValueError) and KEY not in str(caught.value)


def test_a_wait_ends_at_its_timeout():
    progress = b'"progress":{"groups":1,"groupsReady":1,"groupsFitted":0,"circuits":2,"circuitsDone":0}'
    body = b'{"id":"s","device":"lab","backend":"ibm","status":"waiting",%s}' % progress
    with stand_in(200, body=body) as (url, _), pytest.raises(TimeoutError, match="still waiting"):
        spam.Client(url).wait("s", timeout=0.01)


def test_a_silent_server_times_out():
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(ConnectionError, match="timed out"):
        spam.Client(f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.05).devices()


@pytest.mark.parametrize("address, key", [("http://127.0.0.1:1", KEY + "\n"), (f"http://127.0.0.1:1?code={KEY}", None)])
def test_a_misplaced_key_is_refused_without_being_shown(address, key):
    with pytest.raises(ValueError) as caught:
        spam.Client(address, key)
    assert KEY not in "".join(traceback.format_exception(caught.type, caught.value, caught.tb))


@pytest.mark.parametrize("retry_after, expected", [("5", [5, 5]), ("0", [1] * 12), ("13", []), ("soon", [])])
def test_a_busy_service_is_asked_again_when_it_says_within_the_timeout(monkeypatch, retry_after, expected):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    with stand_in(429, [("Retry-After", retry_after)], b'{"detail":"Busy."}') as (url, asked):
        with pytest.raises(spam.RequestError, match="Busy") as refusal:
            spam.Client(url, timeout=12).devices()
    assert (refusal.value.status, pauses, len(asked)) == (429, expected, len(expected) + 1)
