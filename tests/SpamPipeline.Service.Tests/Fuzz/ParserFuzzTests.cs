using System.Text;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Tests;

/// <summary>
/// A parser reads damaged input or refuses it as invalid. It throws nothing else, and what it reads can be written.
/// </summary>
public class ParserFuzzTests
{
    private static readonly CountsFormat[] Formats =
    [
        new(),
        new(),
        new() { BitOrder = BitOrder.Left },
        new() { Radix = Radix.Decimal, BitOrder = BitOrder.Right },
        new() { Radix = Radix.Hex, Shots = 5 },
        new() { Radix = Radix.Binary, Circuit = 1 },
        new() { Radix = Radix.Eigenvalue },
        new() { Registers = ["c"] },
        new() { Widths = [1, 1] },
    ];

    [Fact]
    public Task Counts() => FuzzAsync(3000, [.. Samples.Counts, .. DialectSamples.Counts], (file, mutator) =>
        {
            foreach (
                var counts in CountsReader.ReadAll(
                    file,
                    mutator is null ? 2 : mutator.Pick<int?>([2, 2, 2, 1, null]),
                    mutator?.Pick(Formats)
                )
            )
            {
                Assert.Equal(counts.Shots, counts.ToDictionary().Values.Sum(), 1e-3 + 1e-9 * counts.Shots);
            }
        });

    [Fact]
    public Task Tables_and_prints() => FuzzAsync(3000, TextSamples.Counts, (file, mutator) =>
        {
            var width = mutator is null ? 2 : mutator.Pick<int?>([2, 2, 2, 1, null]);
            foreach (var counts in CountsReader.ReadAll(file, width, mutator?.Pick(Formats)))
                Assert.Equal(counts.Shots, counts.ToDictionary().Values.Sum(), 1e-3 + 1e-9 * counts.Shots);
        });

    [Fact]
    public Task Archives_and_arrays_of_counts() =>
        FuzzAsync(3000, BinarySamples.Counts, (file, mutator) =>
            Assert.NotEmpty(CountsReader.ReadAll(file, width: 2, mutator?.Pick(Formats)))
        );

    [Fact]
    public Task Archives_and_arrays_of_errors() =>
        FuzzAsync(2000, BinarySamples.Calibrations, (file, mutator) =>
            Assert.NotEmpty(CalibrationFile.Read(file, bitOrder: mutator?.Pick(Formats).BitOrder).Qubits)
        );

    [Fact]
    public Task Tables_of_decays() => FuzzAsync(1000, TextSamples.Decays, (file, mutator) =>
        {
            var table = new TextFile(TextInput.ToUtf8(file), Width: null, mutator?.Pick(Formats) ?? new());
            Assert.NotEmpty(DecayTable.Read(table, mutator?.Pick<int[]?>([null, null, [1, 2]])));
        });

    [Fact]
    public Task Calibrations() =>
        FuzzAsync(4000, [.. Samples.Calibrations, .. CalibrationSamples.Dialects], (file, mutator) =>
        {
            var calibration = CalibrationFile.Read(file, mutator?.Pick<long?>([null, 1, 1000, long.MaxValue]));
            Assert.All(Enum.GetValues<CalibrationFormat>(), format =>
                Assert.NotEmpty(CalibrationFile.Write(calibration, format))
            );
        });

    [Fact]
    public Task IBMs_table_as_a_device() => FuzzAsync(1000, CalibrationSamples.IbmDownloads, (file, _) =>
        {
            var download = IbmDownload.Read(file);
            var twin = IbmDevice.Twin(download.Configuration, download.Properties);
            twin.CheckLayout();
            Assert.NotEmpty(Core.Text.Json.Write(twin));
        });

    [Fact]
    public Task IBMs_device_files() =>
        FuzzAsync(
            1000,
            [$$"""{"configuration":{{Samples.IbmConfiguration}},"properties":{{Samples.IbmProperties}}}"""],
            (file, _) =>
            {
                using var both = Core.Text.Json.Parse(file);
                var twin = IbmDevice.Twin(
                    Core.Text.Json.ReadForeign<IbmConfiguration>(both.RootElement.Needed("configuration")),
                    IbmProperties.Read(both.RootElement.Needed("properties"))
                );
                twin.CheckLayout();
                Assert.NotEmpty(Core.Text.Json.Write(twin));
            }
        );

    [Fact]
    public Task Observables() => FuzzAsync(1000, ["0.5*ZZ - 2e-1*I1 + Z_0", "-.5 * z z"], (file, _) =>
        {
            var observable = Observable.Parse(Text(file));
            Assert.Equal(
                observable.Terms,
                Observable
                    .Parse(
                        Observable
                            .Sum(observable.Terms.Select(term => KeyValuePair.Create(term.Letters, term.Weight)))
                            .ToString()
                    )
                    .Terms
            );
        });

    [Fact]
    public Task Observables_by_bit() => FuzzAsync(1000, ["Z[0] Z[5]", "0.5*Z[0] - 1[2]*0[11] + 2*I"], (file, _) =>
        {
            var written = Observable.Parse(Text(file)).ToString();
            Assert.Equal(written, Observable.Parse(written).ToString());
        });

    [Fact]
    public Task Qubits_of_bits() =>
        FuzzAsync(2000, ["_,0-3,-", "[3, null, 5]", "{0: 3, 2: 5.0}", """[[3,null],{"1":5}]"""], (file, _) =>
        {
            var map = RequestQubits.Parse(Text(file)).OfOne(chosen: 0);
            Assert.InRange(map.Qubits.Count, 1, map.Width);
        });

    [Fact]
    public Task Qubit_lists() =>
        FuzzAsync(1000, ["0-6,9", "[3, 5]"], (file, _) =>
            Assert.All(QubitList.Parse(Text(file)), qubit => Assert.InRange(qubit, 0, Limits.DeviceQubits - 1))
        );

    [Fact]
    public Task Times() =>
        FuzzAsync(1000, ["2026-01-05T06:00:00.5+01:00", "0001-01-01 00:00", "9999-12-31T23:59:59Z"], (file, _) =>
        {
            var time = UtcTimeConverter.Parse(Text(file));
            Assert.Equal(time, UtcTimeConverter.Parse(UtcTimeConverter.Format(time)));
        });

    [Fact]
    public Task Cron_expressions() =>
        FuzzAsync(1000, ["0 */6 1-5,9 JAN *", "0 0 0 ? * MON#2"], (file, _) =>
            Assert.False(
                Cron.Read(Text(file)).GetNextOccurrence(DateTimeOffset.UnixEpoch, TimeZoneInfo.Utc)
                    <= DateTimeOffset.UnixEpoch
            )
        );

    private static string Text(byte[] file) => Encoding.UTF8.GetString(file);

    private static Task FuzzAsync(int rounds, string[] samples, Action<byte[], Mutator?> read)
    {
        var mutator = new Mutator(samples[0]);
        var whole = samples.Select(Encoding.UTF8.GetBytes);
        return FuzzAsync(rounds, mutator, whole, () => mutator.Damage(mutator.Pick(samples)), read);
    }

    private static Task FuzzAsync(int rounds, byte[][] samples, Action<byte[], Mutator?> read)
    {
        var mutator = new Mutator(Text(samples[0]));
        return FuzzAsync(rounds, mutator, samples, () => mutator.Damage(mutator.Pick(samples)), read);
    }

    /// <summary>Each sample is first read whole, without a mutator, to show that it is valid.</summary>
    private static async Task FuzzAsync(
        int rounds,
        Mutator mutator,
        IEnumerable<byte[]> samples,
        Func<byte[]> damaged,
        Action<byte[], Mutator?> read
    )
    {
        var faults = new Faults();
        foreach (var sample in samples)
            read(sample, null);
        for (var round = 0; round < Mutator.Rounds(rounds); round++)
        {
            var file = damaged();
            await faults.TryAsync(Text(file), () =>
            {
                if (Record.Exception(() => read(file, mutator)) is { } error and not InvalidInputException)
                    faults.Add(error);
                return Task.CompletedTask;
            });
        }

        faults.AssertNone();
    }
}
