using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace SpamPipeline.Service.Api;

/// <summary>Answers GET /health. Anyone may ask, so the reply names the faulty part and no more.</summary>
internal sealed partial class Health(IEnumerable<IHealthProbe> probes, TimeProvider clock, ILogger<Health> log)
{
    /// <summary>A part that is silent for so long counts as faulty.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly Dictionary<IHealthProbe, Task> _checks = [];
    private string? _loggedFault;

    public async Task<ApiReply> ReplyAsync()
    {
        foreach (var probe in probes)
        {
            try
            {
                await SharedCheck(probe).WaitAsync(Patience, clock);
            }
            catch (Exception error)
            {
                return Faulty(probe.Part, error);
            }
        }

        _loggedFault = null;
        return ApiReply.Ok(new { status = "ok" });
    }

    /// <summary>However many callers ask at once, a part is checked once.</summary>
    private Task SharedCheck(IHealthProbe probe)
    {
        lock (_checks)
        {
            if (_checks.GetValueOrDefault(probe) is not { IsCompleted: false } check)
                _checks[probe] = check = Task.Run(probe.CheckAsync);
            return check;
        }
    }

    private ApiReply Faulty(string part, Exception error)
    {
        var isNews = Interlocked.Exchange(ref _loggedFault, error.Message) != error.Message;
        if (isNews)
            LogFaulty(part, error.Message);
        return ApiReply.Problem(
            StatusCodes.Status503ServiceUnavailable,
            $"The {part} fails its check. The service's log has the cause."
        );
    }

    [LoggerMessage(LogLevel.Error, "The {Part} fails its health check: {Cause}")]
    private partial void LogFaulty(string part, string cause);
}
