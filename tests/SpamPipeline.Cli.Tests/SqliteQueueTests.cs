using Microsoft.Extensions.Time.Testing;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Cli.Tests;

public sealed class SqliteQueueTests : IDisposable
{
    private readonly Workspace _workspace = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly Database _database;
    private readonly SqliteQueue _queue;

    public SqliteQueueTests()
    {
        _database = new Database(_workspace.Store);
        _queue = new SqliteQueue(_database, _clock);
    }

    public void Dispose()
    {
        _database.Dispose();
        _workspace.Dispose();
    }

    [Fact]
    public async Task A_delayed_message_waits_and_a_queued_id_is_not_queued_twice()
    {
        var message = new Envelope("q", "id", "sweep", "body", _clock.GetUtcNow().AddMinutes(1));
        await _queue.SendAsync([message, message]);
        Assert.Null(After(59));
        After(1)!.Complete();
        Assert.Null(After(1000));
    }

    [Fact]
    public async Task A_failing_message_backs_off_and_ends_as_a_dead_letter()
    {
        await _queue.SendAsync([new Envelope("q", "id", "sweep", "body")]);
        After(0)!.Fail("first");
        foreach (var seconds in new[] { 1, 2, 4, 8 })
        {
            Assert.Null(After(seconds - 0.5));
            After(0.5)!.Fail("again");
        }

        Assert.Null(After(1000));
        Assert.Equal(("q", "body", "again"), Assert.Single(_queue.DeadLetters()));
    }

    [Fact]
    public async Task A_lease_lasts_while_its_holder_lives_and_a_lost_one_settles_nothing()
    {
        await _queue.SendAsync([new Envelope("q", "id", "sweep", "body")]);
        var first = After(0)!;
        Assert.Null(After(60));
        first.Dispose();
        var second = After(SqliteQueue.LeaseTime.TotalSeconds)!;
        first.Complete();
        second.Fail("retry");
        using var third = After(2)!;
        Assert.Equal(3, third.Delivery);
    }

    private SqliteQueue.Lease? After(double seconds)
    {
        _clock.Advance(TimeSpan.FromSeconds(seconds));
        return _queue.Receive(["q"], subject: null);
    }
}
