using System.CommandLine;
using SpamPipeline.Service.Storage;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

/// <summary>The options that say how much of a list is wanted.</summary>
internal sealed class ListOptions
{
    private static readonly int PageSize = new Paging().Limit;

    private readonly Option<int?> _limit = Option<int?>(
        "--limit",
        "N",
        $"List the newest N. The default is {PageSize}."
    );
    private readonly Option<bool> _all = Flag("--all", "List them all.");

    public Symbol[] All => [_limit, _all];

    /// <summary>Reads page after page up to the limit, and says so if the list goes on.</summary>
    public async Task<Page<T>> ReadAsync<T>(Invocation run, Func<Paging, Task<Page<T>>> readPage)
    {
        var limit = Limit(run);
        var items = new List<T>();
        string? next = null;
        do
        {
            var page = await readPage(new Paging(Math.Min(PageSize, limit - items.Count), next));
            items.AddRange(page.Items);
            next = page.Next;
        } while (next is not null && items.Count < limit);

        if (next is not null)
            run.Terminal.Note($"Only the newest {items.Count} are listed. Add --all, or --limit N, for older ones.");
        return new Page<T>(items, next);
    }

    private int Limit(Invocation run)
    {
        var given = run.Value(_limit);
        Require.That(given is null or > 0, $"--limit is {given}; it must be at least 1.");
        Require.That(given is null || !run.Value(_all), "Give --limit or --all, not both.");
        return run.Value(_all) ? int.MaxValue : given ?? PageSize;
    }
}
