namespace SpamPipeline.Service.Tests;

public class BadInputTests
{
    [Theory]
    [InlineData(404, "GET", "devices/nowhere", null, "no device 'nowhere'")]
    [InlineData(404, "GET", "sweeps/..%2Fx", null, "no sweep")]
    [InlineData(404, "GET", "devices/lab/calibrations/nothing", null, "no calibration 'nothing'")]
    [InlineData(404, "GET", "elsewhere", null, "no route")]
    [InlineData(405, "PATCH", "devices/lab", null, "DELETE")]
    [InlineData(400, "GET", "devices?limit=0", null, "limit")]
    [InlineData(400, "GET", "devices/lab/qubits/7/history", null, "no qubit 7")]
    [InlineData(400, "GET", "devices/lab/calibrations/latest?at=01/02/2026", null, "year first")]
    [InlineData(400, "PUT", "devices/new", "", "empty")]
    [InlineData(400, "PUT", "devices/new", "[1]", "must be an object")]
    [InlineData(
        400,
        "PUT",
        "devices/new",
        """{"qubitCount":2,"couplings":[[0,2]],"twoQubitGate":"cz"}""",
        "no qubit 2"
    )]
    [InlineData(
        400,
        "PUT",
        "devices/new",
        """{"qubitCount":2,"couplings":[null],"twoQubitGate":"cz"}""",
        "two different qubits"
    )]
    [InlineData(400, "PUT", "devices/new", """{"qubitCount":2,"twoQubitGate":"iswap"}""", "one of cx, cz, ecr")]
    [InlineData(400, "PUT", "devices/new", """{"qubitCount":2,"backend":"cloud"}""", "no backend 'cloud'")]
    [InlineData(400, "PUT", "devices/new", """{"qubitCount":2,"schedules":[{"cron":"daily"}]}""", "cron")]
    [InlineData(400, "PUT", "devices/new", """{"qubitCount":2,"simulator":{"qubits":[{"x0":0.2}]}}""", "Bloch sphere")]
    [InlineData(400, "POST", "devices/lab/sweeps", """{"shot":100}""", "'shot' is not known")]
    [InlineData(
        400,
        "POST",
        "devices/lab/sweeps",
        """{"protocols":["bayes"],"bayes":{"priors":{"z0":[-1e999,1]}}}""",
        "finite number"
    )]
    [InlineData(
        400,
        "POST",
        "devices/lab/calibrations",
        """{"qubits":[{"qubit":0,"spam0":1e999,"spam1":0.1}]}""",
        "finite number"
    )]
    [InlineData(400, "POST", "devices/lab/sweeps", """{"shots":"64"}""", "without quotation marks")]
    [InlineData(400, "POST", "devices/lab/sweeps", """{"shots":0}""", "shots is 0")]
    [InlineData(400, "POST", "devices/lab/sweeps", """{"qubits":[9]}""", "no qubit 9")]
    [InlineData(400, "POST", "devices/lab/sweeps", """{"protocols":["magic"]}""", "no protocol 'magic'")]
    [InlineData(
        400,
        "POST",
        "devices/lab/sweeps",
        """{"protocols":["pauli"],"pauli":{"depths":null}}""",
        "cannot be null"
    )]
    [InlineData(
        400,
        "POST",
        "devices/lab/calibrations",
        """{"qubits":[{"qubit":5,"spam0":0.1,"spam1":0.1}]}""",
        "no qubit 5"
    )]
    [InlineData(
        400,
        "POST",
        "devices/lab/calibrations",
        """{"qubits":[{"qubit":0,"spam0":1.5,"spam1":0.1}]}""",
        "not a percentage"
    )]
    [InlineData(
        400,
        "POST",
        "devices/lab/calibrations",
        """{"qubits":[{"qubit":0,"spam0":0.1}]}""",
        "both spam0 and spam1"
    )]
    [InlineData(
        400,
        "POST",
        "devices/lab/calibrations",
        """{"qubits":[{"qubit":0,"spam0":0.01,"spam1":0.01,"preparation":0.1}]}""",
        "negative"
    )]
    [InlineData(400, "POST", "devices/lab/calibrations", """{"formatVersion":99,"qubits":[]}""", "Upgrade")]
    [InlineData(
        404,
        "POST",
        "mitigate",
        """{"device":"nowhere","qubits":[0],"counts":{"0":1}}""",
        "no device 'nowhere'"
    )]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","counts":{"0":1}}""", "qubits")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[4],"counts":{"0":1}}""", "no qubit 4")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[0],"counts":{"00":1}}""", "2 bits, but 1")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[0],"counts":{"0":-1,"1":4}}""", "negative")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[0],"counts":{}}""", "empty")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[0],"counts":{"0":0}}""", "empty")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[0],"counts":{"0":1,"0":2}}""", "'0'")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[0],"counts":{"0":0.5,"1":0.5}}""", "give shots")]
    [InlineData(400, "POST", "mitigate", """{"device":"lab","qubits":[0],"counts":{"0":5},"shots":6}""", "sum to 5")]
    [InlineData(
        400,
        "POST",
        "mitigate",
        """{"device":"lab","qubits":[0],"counts":{"0":5},"method":"readout"}""",
        "no preparation error"
    )]
    [InlineData(
        400,
        "POST",
        "mitigate",
        """{"device":"lab","qubits":[0],"counts":{"0":5},"method":"separate"}""",
        "flipped"
    )]
    [InlineData(
        400,
        "POST",
        "mitigate",
        """{"device":"lab","qubits":[0],"counts":{"0":5},"observables":["X"]}""",
        "only I, Z, 0 and 1"
    )]
    [InlineData(
        400,
        "POST",
        "mitigate",
        """{"device":"lab","qubits":[0],"counts":{"0":5},"observables":["ZZ"]}""",
        "2 letters"
    )]
    public async Task Bad_input_names_its_cause_and_stores_nothing(
        int status,
        string method,
        string path,
        string? body,
        string cause
    )
    {
        using var pipeline = new Pipeline();
        await pipeline.Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        await pipeline.Api.PostAsync(
            "devices/lab/calibrations",
            """{"qubits":[{"qubit":0,"spam0":0.01,"spam1":0.03}]}"""
        );
        var (writes, messages) = (pipeline.Store.Writes, pipeline.Queue.Pending.Count);

        Assert.Contains(cause, await pipeline.Api.RefusedAsync(status, method, path, body));
        Assert.Equal((writes, messages), (pipeline.Store.Writes, pipeline.Queue.Pending.Count));
    }
}
