using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests;

/// <summary>Works out a result's values as the counts give them, by mitigating no errors at all.</summary>
internal static class RawValues
{
    public static MitigationResult Of(Counts counts, QubitMap qubits, MitigationOptions options)
    {
        var perfect = new Calibration { Qubits = [.. qubits.Qubits.Distinct().Select(Perfect)] };
        var wanted = new MitigationOptions
        {
            Observables = options.Observables,
            Marginals = options.Marginals,
            Distribution = false,
        };
        var result = new Mitigator(perfect).MitigateBits(counts, qubits, wanted);
        return options.Distribution ? result with { Probabilities = Shares(qubits.Keep(counts)) } : result;
    }

    /// <summary>Gives each expectation its value without mitigation.</summary>
    public static MitigationResult Beside(
        MitigationResult result,
        Counts counts,
        QubitMap qubits,
        MitigationOptions options
    )
    {
        if (result.Expectations.Count == 0)
            return result;
        var raw = Of(counts, qubits, new MitigationOptions { Observables = options.Observables, Distribution = false });
        var paired = result.Expectations.Zip(raw.Expectations, (mitigated, asRead) =>
            mitigated with
            {
                Raw = asRead.Value,
            }
        );
        return result with { Expectations = [.. paired] };
    }

    private static Dictionary<string, double> Shares(Counts counts) =>
        counts.ToDictionary().ToDictionary(outcome => outcome.Key, outcome => outcome.Value / counts.Shots);

    private static QubitCalibration Perfect(int qubit) =>
        new()
        {
            Qubit = qubit,
            Spam0 = new Estimate(0, 0),
            Spam1 = new Estimate(0, 0),
        };
}
