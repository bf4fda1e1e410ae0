using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Each qubit's posterior.</summary>
internal static class BayesTable
{
    private static readonly Column[] Columns =
    [
        "x0",
        "y0",
        "z0",
        "pi0",
        "piZ",
        Column.Rate("epsilon"),
        new("theta", "rad"),
        "z0 from",
        "status",
    ];

    public static IEnumerable<TableLayout> Of(Calibration calibration) =>
        [TableLayout.OfQubits(calibration, qubit => qubit.Bayes, "Bayesian parameters", Columns, Cells)];

    private static Cell[] Cells(BayesEstimates bayes) =>
        [
            bayes.X0,
            bayes.Y0,
            bayes.Z0,
            bayes.Pi0,
            bayes.PiZ,
            bayes.Epsilon,
            bayes.Theta,
            Z0Source(bayes),
            Json.Name(bayes.Status),
        ];

    private static string Z0Source(BayesEstimates bayes) =>
        bayes switch
        {
            { Z0Measured: false } => "the prior",
            { Z0Method: PreparationMethod.Repeat } => "repeated reads",
            _ => "CNOTs",
        };
}
