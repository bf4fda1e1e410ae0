using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Service.Tests;

public sealed class HealthTests
{
    [Fact]
    public async Task A_faulty_part_is_named_without_its_cause_until_it_recovers()
    {
        var queue = new QueueProbe { Outcome = Task.FromException(new IOException("key=secret")) };
        using var pipeline = new Pipeline(services => services.AddSingleton<IHealthProbe>(queue));
        var detail = await pipeline.Api.RefusedAsync(503, "GET", "health");
        Assert.Contains("queue", detail);
        Assert.DoesNotContain("secret", detail);

        queue.Outcome = Task.CompletedTask;
        Assert.Equal((200, """{"status":"ok"}"""), await pipeline.Api.SendAsync("GET", "health"));
    }

    [Fact]
    public async Task A_part_that_never_answers_is_faulty()
    {
        var queue = new QueueProbe { Outcome = new TaskCompletionSource().Task };
        using var pipeline = new Pipeline(services =>
            services.RemoveAll<IHealthProbe>().AddSingleton<IHealthProbe>(queue)
        );
        var refusal = pipeline.Api.RefusedAsync(503, "GET", "health");
        pipeline.Clock.Advance(Health.Patience);
        Assert.Contains("queue", await refusal);
    }

    private sealed class QueueProbe : IHealthProbe
    {
        public required Task Outcome { get; set; }

        public string Part => "queue";

        public Task CheckAsync() => Outcome;
    }
}
