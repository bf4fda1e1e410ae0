using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Tests;

public class LogTextTests
{
    [Fact]
    public void A_cause_cannot_start_a_line_of_its_own()
    {
        var log = new Lines();
        new Telemetry(log).DeadLetter("jobs", "s1", "bad\r\ninfo: all is well\e[2J");
        Assert.EndsWith("bad??info: all is well?[2J", Assert.Single(log));
    }

    [Fact]
    public void A_shortened_quotation_keeps_whole_characters() =>
        Assert.Equal($"'{new string('a', 79)}…'", Require.Quote(new string('a', 79) + "😀"));

    private sealed class Lines : List<string>, ILogger<Telemetry>
    {
        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Add(formatter(state, exception));

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;
    }
}
