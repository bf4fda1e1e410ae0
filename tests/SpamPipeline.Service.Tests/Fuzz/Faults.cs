using Microsoft.Extensions.Logging;

namespace SpamPipeline.Service.Tests;

/// <summary>Collects the first input for each distinct fault, whether it was thrown or only logged.</summary>
internal sealed class Faults : ILoggerProvider, ILogger
{
    private readonly Dictionary<string, string> _found = [];
    private string _input = "";

    public async Task TryAsync(string input, Func<Task> work)
    {
        _input = input.Length > 3000 ? $"{input[..1500]}…{input[^1500..]}" : input;
        try
        {
            await Task.Run(work).WaitAsync(TimeSpan.FromSeconds(60));
        }
        catch (TimeoutException)
        {
            Add(new TimeoutException("It hung."));
            AssertNone();
        }
        catch (Exception error)
        {
            Add(error);
        }
    }

    public void Add(Exception error)
    {
        var place = string.Join(
            '\n',
            (error.StackTrace ?? "")
                .Split('\n')
                .Where(frame => frame.Contains(" SpamPipeline.", StringComparison.Ordinal))
                .Take(3)
        );
        _found.TryAdd(
            $"{error.GetType()}{place}",
            $"{error.GetType().Name}: {error.Message}\n{place}\nInput: {_input}"
        );
    }

    public void AssertNone() => Assert.True(_found.Count == 0, string.Join("\n\n", _found.Values));

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        if (exception is not null)
            Add(exception);
    }

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Dispose() { }
}
