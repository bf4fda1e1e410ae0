using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Diagnostics;
using static System.FormattableString;

namespace SpamPipeline.Core.Knowledge;

/// <summary>What a search for clusters could not see, or saw and could not keep.</summary>
internal static class SearchWarnings
{
    /// <summary>A search that would miss effects larger than this says little by finding none.</summary>
    private const double MostDetectable = 0.05;

    public static IEnumerable<Warning> Of(Calibration calibration) =>
        (calibration.ClusterSearches ?? []).SelectMany(Of).Distinct();

    /// <summary>What each of these qubits' newest search saw in it, and a result does not allow for.</summary>
    public static IEnumerable<Warning> For(Calibration calibration, IEnumerable<int> qubits)
    {
        if (calibration.ClusterSearches is not { } searches)
            return [];
        ClusterSearch? Newest(int qubit) =>
            searches.Where(search => search.Qubits.Contains(qubit)).MaxBy(search => search.MeasuredAt);
        var used = qubits.Distinct().Order().ToList();
        var ofUsed = new ClusterSearch
        {
            Qubits = used,
            LeftOut = used.FindAll(qubit => Newest(qubit)?.LeftOut?.Contains(qubit) is true),
            Unsteady = used.FindAll(qubit => Newest(qubit)?.Unsteady?.Contains(qubit) is true),
        };
        return Of(ofUsed);
    }

    private static IEnumerable<Warning> Of(ClusterSearch search)
    {
        if (search.UntestedPairs is { } pairs)
        {
            yield return WarningCode.WeakSearch.Saying(
                Invariant($"The search for clusters had too few strings: {pairs} pairs of qubits were never ")
                    + "prepared in all four states, so they could not be clustered. Prepare 128 random strings."
            );
        }
        else if (search.Detectable is > MostDetectable and var least)
        {
            yield return WarningCode.WeakSearch.Saying(
                "The search for clusters had too few strings or shots, or too much drift, to find crosstalk that "
                    + Invariant($"changes an error by less than about {least:0.##}. Run crosstalk with more shots.")
            );
        }

        if (search.LeftOut is [_, ..] leftOut)
        {
            yield return WarningCode.CrosstalkBeyondClusters.Saying(
                $"Qubit {Require.List(leftOut)} has crosstalk that no cluster holds, since that would have over three "
                    + "qubits or a state that was never prepared. Results on them can be off by more than their error "
                    + "bars. Twirl the readout, or use other qubits."
            );
        }

        if (search.Unsteady is [_, ..] unsteady)
        {
            yield return WarningCode.UnsteadyReadout.Saying(
                $"The errors of qubit {Require.List(unsteady)} varied between prepared strings by more than shot "
                    + "noise, through drift or crosstalk too weak to cluster. The calibration holds their means, "
                    + "and its standard errors leave that variation out."
            );
        }
    }
}
