namespace SpamPipeline.Service;

/// <summary>The devices that have been added.</summary>
internal sealed class DeviceRegistry(Documents documents, Backends backends, TimeProvider clock)
{
    private const int LongestName = 64;

    /// <summary>Adds a device or replaces its definition. Its sweeps and calibrations stay.</summary>
    public async Task<RegisteredDevice> PutAsync(string name, RegisteredDevice device)
    {
        Require.That(IsName(name), $"A device's name has 1 to {LongestName} characters, no control characters, and is not only dots or spaces.");
        Require.That(device.Ibm is null || device.Backend == IbmBackend.BackendName, "ibm settings need \"backend\":\"ibm\".");
        device.Budget?.Check();
        device = await backends[device.Backend].ResolveAsync(WithPreset(device) with { Name = name });
        device.CheckLayout();
        device.Drift?.Check(device);
        Require.That(device.UsdPerSecond is null or (>= 0 and <= 1e6), $"usdPerSecond is {device.UsdPerSecond}; give a price from 0 to 1e6.");
        Require.NoNulls(device.Schedules, "schedules");
        foreach (var schedule in device.Schedules ?? [])
        {
            schedule.Expression();
            schedule.Check(device);
            Require.That(schedule.Import is not true || device.Ibm is not null, "Only an ibm device has reported errors to import.");
        }

        var now = clock.GetUtcNow();
        return (await documents.UpdateAsync<RegisteredDevice>(Key(name), old => device with { CreatedAt = old?.CreatedAt ?? now, UpdatedAt = now }))!;
    }

    /// <summary>Stores a layout that the backend refreshed, unless the device was redefined meanwhile.</summary>
    public Task KeepLayoutAsync(RegisteredDevice device) => documents.UpdateAsync<RegisteredDevice>(
        Key(device.Name), stored => stored?.UpdatedAt == device.UpdatedAt && !Json.Write(stored).AsSpan().SequenceEqual(Json.Write(device)) ? device : null);

    public async Task<RegisteredDevice?> FindAsync(string name) => IsName(name) ? await documents.GetAsync<RegisteredDevice>(Key(name)) : null;

    public async Task<RegisteredDevice> GetAsync(string name) => await FindAsync(name) ?? throw Unknown(name);

    public Task<IReadOnlyList<RegisteredDevice>> AllAsync() => documents.ListAsync<RegisteredDevice>(Table.Devices, Keys.All);

    public async Task<Page<RegisteredDevice>> ListAsync(Paging paging)
    {
        static string Place(RegisteredDevice device) => $"{Keys.NewestFirst(device.CreatedAt!.Value)}.{Keys.Text(device.Name)}";
        var rest = (await AllAsync()).Where(device => string.CompareOrdinal(Place(device), paging.Cursor) >= 0).OrderBy(Place, StringComparer.Ordinal).ToList();
        return new Page<RegisteredDevice>([.. rest.Take(paging.Limit)], rest.Count > paging.Limit ? Place(rest[paging.Limit]) : null);
    }

    public static RefusedException Unknown(string name) => RefusedException.NotFound($"There is no device {Require.Quote(name)}. Check the name, or add the device first.");

    public static bool IsName(string name) => name.Length <= LongestName && !name.Any(char.IsControl) && name.Trim('.', ' ').Length > 0;

    private static RegisteredDevice WithPreset(RegisteredDevice device)
    {
        if (device.Preset is not { } preset)
            return device;
        var layout = BuiltInDevices.Find(preset)
            ?? throw new InvalidInputException($"There is no preset {Require.Quote(preset)}; choose {BuiltInDevices.SevenQubitName} or {BuiltInDevices.HeavyHexName}.");
        Require.That(device is { QubitCount: 0, Couplings: [], TwoQubitGate: null }, "A preset sets qubitCount, couplings and twoQubitGate; leave them out.");
        return device.On(layout with
        {
            BrokenQubits = device.BrokenQubits,
            BrokenCouplings = device.BrokenCouplings,
            ReadoutErrors = device.ReadoutErrors,
            CouplingErrors = device.CouplingErrors,
            RepetitionDelay = device.RepetitionDelay,
            Simulator = device.Simulator ?? (device.Backend == SimulatorBackend.BackendName ? layout.Simulator : null),
        });
    }

    private static RowKey Key(string name) => new(Table.Devices, Keys.All, Keys.Text(name));
}
