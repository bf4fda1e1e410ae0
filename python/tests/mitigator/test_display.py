import sys

import lab
import pytest
from lab import COUNTS, EACH_Z, QUBITS

import spampipeline as spam

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

RESULT = {
    "method": "combined",
    "shots": 10,
    "probabilities": {"00": 0.25, "11": 0.75},
    "rawCounts": {"00": 3, "01": 1, "11": 6},
    "expectations": [
        {"observable": "ZZ", "value": 0.98765, "stdError": 0.0123, "lower": 0.96, "upper": 1.01, "dominant": "shots"}
    ],
    "warnings": [{"code": "unusedInput", "message": "<script>"}],
}


@pytest.fixture
def ax():
    return pytest.importorskip("matplotlib.figure").Figure().add_subplot()


def test_a_result_reads_as_a_table():
    assert repr(spam.MitigationResult(RESULT)).splitlines() == [
        "MitigationResult: 10 shots, method combined",
        "  observable  value          95% interval  its largest part",
        "  ZZ          0.988 ± 0.012  0.96 to 1.01  shots",
        "  outcome  probability",
        "  11       0.75",
        "  00       0.25",
        "  warning unusedInput: <script>",
    ]


def test_a_long_result_is_cut_short():
    result = spam.MitigationResult({**RESULT, "probabilities": {format(n, "010b"): 1 / 1024 for n in range(1024)}})
    assert "... and 1012 more" in repr(result)
    assert "... and 824 more" in result._repr_html_()


def test_html_is_escaped():
    assert "&lt;script&gt;" in spam.MitigationResult(RESULT)._repr_html_()
    dead = {"qubit": 0, "status": "dead", "reason": "<i>"}
    html = spam.Calibration({"device": "<b>", "qubits": [dead]})._repr_html_()
    assert "<td>dead: &lt;i&gt;</td>" in html and "<b>" not in html


def test_bars_show_the_counts_as_read_beside_the_mitigated_ones(ax):
    spam.MitigationResult(RESULT).plot(ax)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["00", "01", "11"]
    assert [bar.get_height() for bar in ax.patches] == [0.3, 0.1, 0.6, 0.25, 0, 0.75]


def test_a_calibrations_points_are_its_errors(ax):
    spam.Calibration.load(lab.CALIBRATION).plot(ax)
    drawn = {series.get_label(): list(series[0].get_ydata()) for series in ax.containers}
    assert drawn == {name: [qubit[name] for qubit in lab.CALIBRATION["qubits"]] for name in ("spam0", "spam1")}


def test_every_analysis_shows_itself(ax):
    mitigator = lab.mitigator()
    separated = spam.Mitigator({"qubits": [{"qubit": 0, "spam0": 0.03, "spam1": 0.04, "preparation": 0.02}]})
    reports = [
        mitigator.mitigate(COUNTS, QUBITS, observables=EACH_Z, distribution=False),
        mitigator.tomography({basis: {"0": 60, "1": 40} for basis in "XYZ"}, [0], target=[1, 0]),
        separated.plan([0]),
        spam.fit_pauli({depth: {"0": 1000 - 40 * depth, "1": 40 * depth} for depth in (1, 2, 3)}, predict=[4]),
    ]
    for report in (*reports, reports[-1].predictions[0]):
        assert repr(report).startswith(type(report).__name__) and "<td>" in report._repr_html_()
        assert report.plot(ax.figure.add_subplot()).has_data()


def test_a_plot_without_matplotlib_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        spam.MitigationResult(RESULT).plot()
