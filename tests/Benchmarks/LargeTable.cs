using System.Diagnostics;
using System.Globalization;
using SpamPipeline.Cli;
using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Benchmarks;

/// <summary>
/// The time and peak memory of spam mitigate on tables of millions of rows, each in a fresh process with a 1 GB heap.
/// The baseline only reads the same file, into a dictionary of strings.
/// </summary>
internal static class LargeTable
{
    private const string OneGigabyteInHex = "3B9ACA00";
    private const string Baseline = "baseline";
    private const int NumberedBits = 24;

    public static async Task RunAsync()
    {
        var folder = Directory.CreateTempSubdirectory("spam-benchmark-");
        var file = Path.Combine(folder.FullName, "counts.csv");
        foreach (var (rows, width) in new[] { (100_000, 24), (1_000_000, 24), (1_000_000, 100), (4_000_001, 24) })
        {
            await File.WriteAllLinesAsync(file, Rows(rows, width));
            await File.WriteAllLinesAsync(CalibrationBeside(file), Calibration(width));
            Console.WriteLine($"{rows:N0} rows of {width} bits, {new FileInfo(file).Length / 1e6:F0} MB");
            await MeasureAsync("spam mitigate", file, width);
            await MeasureAsync(Baseline, file, width);
        }

        folder.Delete(recursive: true);
    }

    /// <summary>The work of one fresh process.</summary>
    public static async Task ReadAsync(string reader, string file, string width)
    {
        var outcome = reader == Baseline ? ReadIntoDictionary(file) : await MitigateAsync(file, width);
        using var process = Process.GetCurrentProcess();
        Console.WriteLine(
            $"  {reader}: {process.TotalProcessorTime.TotalSeconds:F1} s of processor time, "
                + $"{process.PeakWorkingSet64 / 1e6:F0} MB peak; {outcome}"
        );
    }

    private static async Task MeasureAsync(string reader, string file, int width)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["table", reader, file, $"{width}"]);
        start.Environment["DOTNET_GCHeapHardLimit"] = OneGigabyteInHex;
        using var process = Process.Start(start)!;
        await process.WaitForExitAsync();
    }

    private static async Task<string> MitigateAsync(string file, string width)
    {
        var bits = int.Parse(width, CultureInfo.InvariantCulture);
        string[] input = [file, "--calibration", CalibrationBeside(file), "--qubits", $"0-{bits - 1}"];
        string[] wanted = ["--observable", "ZZ".PadLeft(bits, 'I'), "--no-distribution"];
        using var errors = new StringWriter();
        var exit = await SpamTool.RunAsync(["mitigate", .. input, .. wanted], new Terminal(TextWriter.Null, errors));
        return exit == 0 ? "mitigated" : errors.ToString().Trim();
    }

    private static string ReadIntoDictionary(string file)
    {
        var counts = File.ReadLines(file)
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));
        return $"read {counts.Count:N0} outcomes";
    }

    private static string CalibrationBeside(string file) => Path.ChangeExtension(file, "calibration.csv");

    private static IEnumerable<string> Calibration(int width) =>
        Enumerable.Range(0, width).Select(qubit => $"{qubit},0.01,0.02").Prepend("qubit,spam0,spam1");

    /// <summary>Every outcome differs, which is the worst case for memory.</summary>
    private static IEnumerable<string> Rows(int rows, int width)
    {
        var random = new Random(1);
        yield return "outcome,count";
        for (var row = 0; row < rows; row++)
        {
            var number = Convert.ToString(row, 2).PadLeft(NumberedBits, '0');
            yield return $"{random.GetString("01", width - NumberedBits)}{number},{random.Next(1, 10)}";
        }
    }
}
