using Spectre.Console;

namespace SpamPipeline.Cli;

/// <summary>Results go to standard output; progress and messages go to standard error.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    private const int BarLength = 20;
    private const int WidthThatNeverWraps = 2000;

    public void Line(string text = "") => Out.WriteLine(Require.Printable(text));

    /// <summary>Further lines are indented, so that a user's text cannot pass for a message of its own.</summary>
    public void Note(string text)
    {
        var lines = text.ReplaceLineEndings("\n").Split('\n').Select(Require.Printable);
        Error.WriteLine(string.Join(Error.NewLine + "    ", lines));
    }

    public void Warnings(IEnumerable<Warning>? warnings)
    {
        foreach (var warning in warnings ?? [])
            Note($"warning ({warning.Code}): {warning.Message}");
    }

    /// <summary>Prints JSON as it is, since it escapes its own control characters.</summary>
    public void Json(string json) => Out.WriteLine(json);

    /// <summary>Prints cells as plain text, so that nothing in a user's name is taken for markup.</summary>
    public void Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        var table = new Spectre.Console.Table().Border(TableBorder.Simple);
        foreach (var heading in headings)
            table.AddColumn(new TableColumn(new Text(heading, new Style(decoration: Decoration.Bold))));
        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(Require.Printable(cell))));
        ConsoleOn(Out).Write(table);
    }

    /// <summary>Prints a row for each item.</summary>
    public void Table<T>(IReadOnlyList<string> headings, IEnumerable<T> items, Func<T, string[]> cells) =>
        Table(headings, items.Select(cells));

    /// <summary>
    /// Shows a bar while the work reports its fraction and stage. Away from a terminal it prints a line for each stage.
    /// </summary>
    public async Task ProgressAsync(Func<Action<double, string>, Task> work)
    {
        var console = ConsoleOn(Error);
        if (console.Profile.Out.IsTerminal)
            await ShowBarAsync(console, work);
        else
            await NoteStagesAsync(work);
    }

    private static Task ShowBarAsync(IAnsiConsole console, Func<Action<double, string>, Task> work) =>
        console
            .Progress()
            .StartAsync(context =>
            {
                var bar = context.AddTask("planned", maxValue: 1);
                return work(Show);

                void Show(double fraction, string stage)
                {
                    bar.Value = fraction;
                    bar.Description = Markup.Escape(Require.Printable(stage));
                }
            });

    private Task NoteStagesAsync(Func<Action<double, string>, Task> work)
    {
        var lastStage = "";
        return work(Show);

        void Show(double fraction, string stage)
        {
            if (stage == lastStage)
                return;
            lastStage = stage;
            var bar = new string('#', (int)(BarLength * fraction)).PadRight(BarLength);
            Note($"[{bar}] {stage}");
        }
    }

    private static IAnsiConsole ConsoleOn(TextWriter writer)
    {
        var output = new AnsiConsoleOutput(writer);
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = output,
                Ansi = output.IsTerminal ? AnsiSupport.Detect : AnsiSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        if (!output.IsTerminal)
            console.Profile.Width = WidthThatNeverWraps;
        return console;
    }
}
