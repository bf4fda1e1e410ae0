using System.Text.Json;
using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Storage;

/// <summary>
/// A durable queue with delayed messages, leases, back-off and dead letters. A message whose id is still queued is
/// dropped.
/// </summary>
internal sealed class SqliteQueue(Database database, TimeProvider clock) : IMessageQueue
{
    /// <summary>Short, so that a killed process's messages soon come back. A living one renews its leases.</summary>
    public static TimeSpan LeaseTime { get; } = TimeSpan.FromSeconds(5);

    private long Now => clock.GetUtcNow().UtcTicks;

    private long LeaseEnd => Now + LeaseTime.Ticks;

    public Task SendAsync(IReadOnlyList<Envelope> messages)
    {
        database.ExecuteEach(
            "INSERT INTO messages (queue, id, subject, body, due) VALUES ($0, $1, $2, $3, $4) ON CONFLICT DO NOTHING",
            messages.Select(Values)
        );
        return Task.CompletedTask;

        object[] Values(Envelope message) =>
            [message.Queue, message.Id, message.Subject, message.Body, message.NotBefore?.UtcTicks ?? Now];
    }

    /// <summary>Leases the message that has been due longest, if there is one.</summary>
    public Lease? Receive(IReadOnlyList<string> queues, string? subject)
    {
        // Another worker may take a message between the finding and the taking.
        while (LongestDue(queues, subject) is { } message)
        {
            if (TryChange(message, "UPDATE messages SET deliveries = deliveries + 1, due = $2", LeaseEnd))
                return new Lease(this, clock, message with { Deliveries = message.Deliveries + 1 });
        }

        return null;
    }

    public IReadOnlyList<(string Queue, string Body, string Cause)> DeadLetters() =>
        database.Query("SELECT queue, body, cause FROM messages WHERE dead = 1 ORDER BY number", row =>
            (row.GetString(0), row.GetString(1), row.GetString(2))
        );

    private Message? LongestDue(IReadOnlyList<string> queues, string? subject)
    {
        const string Sql = """
            SELECT number, queue, body, deliveries FROM messages
            WHERE dead = 0 AND queue IN (SELECT value FROM json_each($0))
                AND due <= $1 AND ($2 IS NULL OR subject = $2)
            ORDER BY due, number LIMIT 1
            """;
        return database.Query(Sql, Message.Read, JsonSerializer.Serialize(queues), Now, subject).SingleOrDefault();
    }

    /// <summary>Changes a message unless it has been delivered again since. The values are $2, $3 and so on.</summary>
    private bool TryChange(Message message, string statement, params object[] values)
    {
        var sql = $"{statement} WHERE number = $0 AND deliveries = $1";
        return database.Execute(sql, [message.Number, message.Deliveries, .. values]) == 1;
    }

    internal sealed record Message(long Number, string Queue, string Body, int Deliveries)
    {
        public static Message Read(SqliteDataReader row) =>
            new(Number: row.GetInt64(0), Queue: row.GetString(1), Body: row.GetString(2), Deliveries: row.GetInt32(3));
    }

    /// <summary>One delivery. Disposing of it unsettled lets the lease run out.</summary>
    internal sealed class Lease : IDisposable
    {
        private static readonly TimeSpan RenewalPeriod = LeaseTime / 4;

        private readonly SqliteQueue _queue;
        private readonly Message _message;
        private readonly ITimer _renewal;
        private readonly Lock _settling = new();
        private bool _settled;

        public Lease(SqliteQueue queue, TimeProvider clock, Message message)
        {
            _queue = queue;
            _message = message;
            _renewal = clock.CreateTimer(_ => Renew(), state: null, RenewalPeriod, RenewalPeriod);
        }

        public string Queue => _message.Queue;

        public string Body => _message.Body;

        public int Delivery => _message.Deliveries;

        public void Complete() => Settle("DELETE FROM messages");

        /// <summary>Delivers it again after a pause, or sets it aside if that was its last delivery.</summary>
        public void Fail(string cause)
        {
            var due = _queue.Now + Queues.BackOff(Delivery).Ticks;
            var dead = Delivery >= Queues.MaxDeliveries;
            Settle("UPDATE messages SET due = $2, dead = $3, cause = $4", due, dead, cause);
        }

        /// <summary>Delivers it again later, without counting this delivery against it.</summary>
        public void Postpone() => Settle("UPDATE messages SET due = $2, deliveries = deliveries - 1", _queue.LeaseEnd);

        public void Dispose()
        {
            lock (_settling)
                _settled = true;
            _renewal.Dispose();
        }

        private void Settle(string statement, params object[] values)
        {
            Dispose();
            _queue.TryChange(_message, statement, values);
        }

        private void Renew()
        {
            lock (_settling)
            {
                try
                {
                    if (!_settled)
                        _queue.TryChange(_message, "UPDATE messages SET due = $2", _queue.LeaseEnd);
                }
                catch (StoreException)
                {
                    // The lease runs out and the message is delivered twice, which every handler allows.
                }
            }
        }
    }
}
