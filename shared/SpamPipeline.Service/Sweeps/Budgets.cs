using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

/// <summary>How a device stands against its budget.</summary>
/// <param name="Budget">Its caps; null if it has none.</param>
/// <param name="SpentSeconds">What is booked or charged in the period; null if the period has no cap.</param>
/// <param name="AllowedSeconds">The most that a new sweep may take now; null if there is no cap.</param>
internal sealed record BudgetStatus(Budget? Budget, double? SpentSeconds, double? AllowedSeconds);

/// <summary>
/// What each device has spent in its rolling period. A sweep is booked at its estimate, and settled at what was
/// charged.
/// </summary>
internal sealed class Budgets(Documents documents, TimeProvider clock)
{
    /// <summary>The most that a new sweep may take now; null if there is no cap.</summary>
    public async Task<double?> AllowedAsync(DeviceDefinition device) =>
        Allowed(device, await documents.GetAsync<Charge[]>(Key(device)), except: null);

    public async Task<BudgetStatus> StatusAsync(DeviceDefinition device)
    {
        var charges = await documents.GetAsync<Charge[]>(Key(device));
        double? spent = device.Budget?.SecondsPerPeriod is null ? null : Spent(device, charges, except: null);
        return new BudgetStatus(device.Budget, spent, Allowed(device, charges, except: null));
    }

    /// <summary>Books a sweep if it fits, in one step, so that two sweeps cannot spend the same seconds.</summary>
    /// <returns>What was allowed. The sweep is booked unless that is less than its seconds.</returns>
    public async Task<double?> BookAsync(DeviceDefinition device, string sweepId, double seconds)
    {
        var allowed = device.Budget?.SecondsPerSweep;
        if (device.Budget?.SecondsPerPeriod is null)
            return allowed;
        await documents.UpdateAsync<Charge[]>(Key(device), charges =>
        {
            allowed = Allowed(device, charges, except: sweepId);
            if (allowed < seconds)
                return null;
            return [.. Current(device, charges, except: sweepId), new Charge(sweepId, clock.GetUtcNow(), seconds)];
        });
        return allowed;
    }

    /// <summary>Replaces a sweep's estimate once its jobs have ended, and dates it from then.</summary>
    public async Task SettleAsync(DeviceDefinition device, string sweepId, double seconds)
    {
        if (device.Budget?.SecondsPerPeriod is null)
            return;
        await documents.UpdateAsync<Charge[]>(Key(device), charges =>
            [.. Others(charges, except: sweepId), new Charge(sweepId, clock.GetUtcNow(), seconds)]
        );
    }

    private static RowKey Key(DeviceDefinition device) => new(Table.Ledgers, "budgets", Keys.Text(device.Name));

    private static IEnumerable<Charge> Others(Charge[]? charges, string? except) =>
        (charges ?? []).Where(charge => charge.SweepId != except);

    private double? Allowed(DeviceDefinition device, Charge[]? charges, string? except)
    {
        var perSweep = device.Budget?.SecondsPerSweep;
        if (device.Budget?.SecondsPerPeriod is not { } perPeriod)
            return perSweep;
        var left = Math.Max(0, perPeriod - Spent(device, charges, except));
        return perSweep is null ? left : Math.Min(perSweep.Value, left);
    }

    private double Spent(DeviceDefinition device, Charge[]? charges, string? except) =>
        Current(device, charges, except).Sum(charge => charge.Seconds);

    /// <summary>The charges that fall within the rolling period.</summary>
    private IEnumerable<Charge> Current(DeviceDefinition device, Charge[]? charges, string? except) =>
        Others(charges, except).Where(charge => (clock.GetUtcNow() - charge.At).TotalDays < device.Budget?.PeriodDays);

    private sealed record Charge(string SweepId, DateTimeOffset At, double Seconds);
}
