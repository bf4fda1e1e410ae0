using System.Text.Json;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

/// <summary>
/// Microsoft's OpenQASM 3 compiler and simulator, from the npm package qsharp-lang, read what we export.
/// </summary>
[Slow("installs a package from npm")]
public class IndependentReaderTests
{
    // It parses physical qubits but cannot run them, so each program is read as it is, and then run with them declared.
    private const string Script = """
        import * as qsharp from "qsharp-lang";
        import fs from "node:fs";
        const wasm = fs.readFileSync("node_modules/qsharp-lang/lib/web/qsc_wasm_bg.wasm");
        await qsharp.loadWasmModule(new Uint8Array(wasm).buffer);
        const compiler = await qsharp.getCompiler();
        async function run(source) {
          const events = new qsharp.QscEventTarget(true);
          const program = {
            sources: [["a.qasm", source]], languageFeatures: [], profile: "unrestricted", projectType: "openqasm",
          };
          await compiler.run(program, "", 4, events).catch(() => {});
          const results = events.getResults().flatMap(shot =>
            shot.success ? [shot.result] : shot.result.errors.map(error => error.diagnostic.message));
          return [...new Set(results)].join("; ");
        }
        const declared = source => source.replace("bit[", "qubit[4] q;\nbit[").replace(/\$(\d+)/g, "q[$1]");
        const replies = [];
        for (const source of JSON.parse(fs.readFileSync(process.argv[1], "utf8")))
          replies.push(await run(source), await run(declared(source)));
        console.log(JSON.stringify(replies));
        """;

    [Fact]
    public async Task Packed_circuits_for_each_gate_parse_and_give_their_ideal_outcomes()
    {
        var folder = await Needs.NpmPackageAsync("qsharp-lang", "1.32.5-dev");
        var circuits = Enum.GetValues<TwoQubitGate>()
            .SelectMany(gate =>
            {
                var gates = new NativeGates(
                    new Device
                    {
                        TwoQubitGate = gate,
                        Couplings =
                        [
                            [0, 1],
                            [3, 2],
                        ],
                    }
                );
                var settings = new SweepSettings
                {
                    Protocols = ["bounds", "pauli"],
                    Seed = 1,
                    Bounds = new() { Depths = [2, 4] },
                    Pauli = new() { Depths = [1, 2, 5] },
                };
                return ProtocolCatalog
                    .Circuits(new([0, 1], gates, settings))
                    .Zip(ProtocolCatalog.Circuits(new([2, 3], gates, settings)))
                    .Where((_, index) => index % 37 == 21);
            })
            .ToList();
        var file = Path.Combine(folder, "circuits.json");
        await File.WriteAllTextAsync(
            file,
            JsonSerializer.Serialize(
                circuits.Select(pair => OpenQasm.Write(Circuit.Beside([pair.First.Circuit, pair.Second.Circuit])))
            )
        );

        var (exit, output, error) = await Programs.RunAsync("node", folder, "--input-type=module", "-e", Script, file);
        Assert.True(exit == 0, error);
        Assert.Equal(
            circuits.SelectMany(pair =>
                new[]
                {
                    "hardware qubit operands are not supported",
                    Printed(pair.First.Ideal | pair.Second.Ideal << 2),
                }
            ),
            JsonSerializer.Deserialize<string[]>(output)
        );
    }

    /// <summary>An outcome of four bits as the simulator prints it.</summary>
    private static string Printed(long outcome)
    {
        var bits = Enumerable.Range(0, 4).Select(bit => (outcome >> bit & 1) == 1 ? "One" : "Zero");
        return $"[{string.Join(", ", bits)}]";
    }
}
