using SpamPipeline.Core.Text;

namespace SpamPipeline.Engine;

/// <summary>All that Python can ask of the engine.</summary>
internal static class Operations
{
    private static readonly Dictionary<string, Operation> ByName = new()
    {
        ["readCalibration"] = Files.ReadCalibration,
        ["writeCalibration"] = Files.WriteCalibration,
        ["calibrationTables"] = Files.Tables,
        ["decodeFile"] = Files.Decode,
        ["parseFile"] = Files.Parse,
        ["mitigate"] = Analyses.Mitigate,
        ["mitigateBatch"] = Analyses.MitigateBatch,
        ["writeKeys"] = PackedResults.WriteKeys,
        ["planFlips"] = Analyses.PlanFlips,
        ["planExperiment"] = Analyses.PlanExperiment,
        ["combineExperiment"] = Analyses.CombineExperiment,
        ["masks"] = Analyses.Masks,
        ["tomography"] = Analyses.Tomography,
        ["tomographyBases"] = Analyses.Bases,
        ["predictPauli"] = Analyses.Predict,
        ["fitPauli"] = Analyses.FitPauli,
        ["corrections"] = Analyses.Corrections,
        ["openMitigator"] = Mitigators.Open,
        ["closeMitigator"] = Mitigators.Close,
        ["planSweep"] = Sweeps.Plan,
        ["readPlan"] = Sweeps.ReadPlan,
        ["fitSweep"] = Sweeps.Fit,
        ["packJobs"] = Sweeps.PackJobs,
        ["circuitGates"] = Sweeps.Gates,
        ["simulate"] = Sweeps.Simulate,
        ["m3Correct"] = M3Operations.Correct,
        ["m3Expect"] = M3Operations.Expect,
        ["m3Sum"] = M3Operations.Sum,
        ["m3Project"] = M3Operations.Project,
        ["m3Matrix"] = M3Operations.Matrix,
        ["m3ColumnNorms"] = M3Operations.ColumnNorms,
    };

    static Operations() => JsonTypes.Resolver = new JsonSupport();

    public static Operation Find(string name) =>
        ByName.GetValueOrDefault(name)
        ?? throw new InvalidInputException($"There is no operation {Require.Quote(name)}.");
}
