using static SpamPipeline.Testing.SavedFiles;

namespace SpamPipeline.Testing;

/// <summary>A .npz of a joint matrix, in which only the qubit of an index's lowest bit has errors.</summary>
internal static class SavedMatrix
{
    public static byte[] File =>
        Zip(("arr_0.npy", Npy("<f8", "4, 4", Doubles(0.9, 0.2, 0, 0, 0.1, 0.8, 0, 0, 0, 0, 0.9, 0.2, 0, 0, 0.1, 0.8))));

    /// <summary>Checks that a host passes on a binary body and its query.</summary>
    public static async Task ImportAsync(ApiClient api)
    {
        const string Route = "devices/saved/calibrations";
        await api.PutAsync(
            "devices/saved",
            """{"backend":"external","qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cz"}"""
        );

        Assert.Contains("?bitOrder=", await api.RefusedAsync(400, "POST", Route, File));
        var calibration = await api.PostAsync($"{Route}?bitOrder=left", File);

        Assert.Equal(0, calibration.Number("qubits.0.spam1.value"), 1e-12);
        Assert.Equal(0.2, calibration.Number("qubits.1.spam1.value"), 1e-12);
    }
}
