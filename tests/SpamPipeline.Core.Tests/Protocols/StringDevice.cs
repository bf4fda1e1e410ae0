using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Crosstalk;

namespace SpamPipeline.Core.Tests;

/// <summary>Reads the crosstalk protocol's strings shot by shot, sharing no code with the simulator.</summary>
internal sealed record StringDevice(int Width)
{
    public const double Error0 = 0.01;
    public const double Error1 = 0.03;

    public int Shots { get; init; } = 256;

    /// <summary>A victim misreads a 1 more often while its source is prepared in 1.</summary>
    public (int Victim, int Source, double Rise)[] Shifts { get; init; } = [];

    public (int First, int Second, double Chance)[] Flips { get; init; } = [];

    /// <summary>What every other qubit's errors gain together, two thirds of the way through.</summary>
    public double Jump { get; init; }

    public int[] Qubits => [.. Enumerable.Range(0, Width)];

    public Calibration Fit(int seed) => CrosstalkFit.Of(Qubits, Runs(seed));

    public List<PreparedRun> Runs(int seed)
    {
        var gates = new NativeGates(new Device { QubitCount = Width, Couplings = [] });
        var group = new GroupContext(Qubits, gates, new SweepSettings { Seed = seed });
        var random = new Random(seed);
        var circuits = new CrosstalkProtocol().Circuits(group);
        return [.. circuits.Select((run, turn) => Run(run.Circuit, 3 * turn > 2 * CrosstalkProtocol.Strings, random))];
    }

    private PreparedRun Run(Circuit circuit, bool isLate, Random random)
    {
        var prepared = new ulong[Bits.Words(Width)];
        foreach (var pulse in circuit.Operations)
            Flip(prepared, pulse.First);
        var errors = Array.ConvertAll(Qubits, bit => ErrorOf(bit, prepared, isLate));
        var table = new OutcomeTable(Width);
        var read = new ulong[prepared.Length];
        for (var shot = 0; shot < Shots; shot++)
        {
            prepared.CopyTo(read, 0);
            Misread(read, errors, random);
            table.Add(read, 1);
        }

        return new PreparedRun(prepared, new Counts(table.ToOutcomes()));
    }

    private double ErrorOf(int bit, ulong[] prepared, bool isLate)
    {
        var drift = isLate && bit % 2 == 0 ? Jump : 0;
        var active = Shifts.Where(shift => shift.Victim == bit && Bits.Get(prepared, shift.Source) == 1);
        return drift + (Bits.Get(prepared, bit) == 0 ? Error0 : Error1 + active.Sum(shift => shift.Rise));
    }

    private void Misread(ulong[] read, double[] errors, Random random)
    {
        for (var bit = 0; bit < errors.Length; bit++)
        {
            if (random.NextDouble() < errors[bit])
                Flip(read, bit);
        }

        foreach (var (first, second, chance) in Flips)
        {
            if (random.NextDouble() >= chance)
                continue;
            Flip(read, first);
            Flip(read, second);
        }
    }

    private static void Flip(ulong[] outcome, int bit) => outcome[Bits.WordOf(bit)] ^= 1UL << bit;
}
