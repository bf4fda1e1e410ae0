using System.Text;

namespace SpamPipeline.Cli.Tests;

/// <summary>Names and notes are shown and stored, and never obeyed.</summary>
public sealed class UserTextTests : IDisposable
{
    private const string Name = "=../[red]x';DROP TABLE rows;--";

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_note_in_a_calibration_cannot_drive_the_terminal_or_a_spreadsheet()
    {
        await _spam.TextAsync("device", "add", Name, Workspace.Example("lab.json"));
        var file = _spam.File(
            "notes.json",
            """
            {"qubits":[{"qubit":0,"spam0":0.01,"spam1":0.02},
             {"qubit":1,"status":"dead","reason":"=1+1 [bold]\u001b[2J\u009b\u202e\nerror: forged"}]}
            """
        );
        var shown = await _spam.TextAsync("calibration", "import", Name, file);
        var json = await _spam.TextAsync("calibration", "show", Name, "--json");
        var refused = await _spam.RunAsync(
            "mitigate",
            Workspace.Example("counts.json"),
            "--qubits",
            "0,1",
            "--device",
            Name
        );

        Assert.Contains(Name, await _spam.TextAsync("device", "list"));
        Assert.Contains("=1+1 [bold]?[2J???error: forged", shown);
        Assert.Contains("Qubit 1 is dead", refused.Error);
        Assert.All([shown, json, refused.Error], text =>
        {
            Assert.DoesNotContain(text, c => c is '\e' or '\u009b');
            Assert.DoesNotContain("\nerror: forged", text);
        });
        var cells = (await _spam.TextAsync("calibration", "export", Name, "--format", "csv")).Split(',', '\n');
        Assert.Contains("dead", cells);
        Assert.All(cells, cell => Assert.Matches(@"^(\w[\w.:-]*)?$", cell));
    }

    [Fact]
    public async Task An_export_names_its_files_after_circuits_alone()
    {
        await _spam.TextAsync("device", "add", Name, Workspace.Example("lab.json"));
        var id = (await _spam.JsonAsync("sweep", "run", Name, "--protocols", "readout")).Text("id");
        var folder = Path.Combine(_spam.Folder, "my circuits");
        await _spam.TextAsync("sweep", "export", id, folder);

        Assert.Equal([folder, _spam.Store], Directory.GetFileSystemEntries(_spam.Folder).Order());
        Assert.NotEmpty(Directory.GetFiles(folder, "*.qasm"));
        Assert.All(Directory.GetFileSystemEntries(folder), path =>
            Assert.Matches(@"^(c\d+\.qasm|circuits\.json)$", Path.GetFileName(path))
        );
    }

    [Theory]
    [InlineData("decays.json", "pauli fit FILE")]
    [InlineData("bell.json", "tomography FILE --qubits 0,1 --calibration CALIBRATION")]
    [InlineData("lab.json", "device add lab FILE")]
    public async Task A_file_printed_by_Python_and_saved_on_Windows_reads_as_the_clean_one(
        string example,
        string command
    )
    {
        var saved = Path.Combine(_spam.Folder, "my copy é.txt");
        File.WriteAllText(
            saved,
            File.ReadAllText(Workspace.Example(example)).Replace('"', '\'').ReplaceLineEndings("\r\n"),
            Encoding.Unicode
        );
        Task<string> RunAsync(string file) =>
            _spam.TextAsync([
                .. command
                    .Split(' ')
                    .Select(word =>
                        word switch
                        {
                            "FILE" => file,
                            "CALIBRATION" => Workspace.Example("calibration.json"),
                            _ => word,
                        }
                    ),
            ]);

        Assert.Equal(await RunAsync(Workspace.Example(example)), await RunAsync(saved));
    }
}
