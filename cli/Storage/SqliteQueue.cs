using Microsoft.Data.Sqlite;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Storage;

/// <summary>A durable queue with delayed messages, leases, back-off and dead letters. A message whose id is still queued is dropped.</summary>
internal sealed class SqliteQueue(Database database, TimeProvider clock) : IMessageQueue
{
    /// <summary>Short, so that a killed process's messages soon come back. A living one renews its leases.</summary>
    public static TimeSpan LeaseTime { get; } = TimeSpan.FromSeconds(5);

    private long Now => clock.GetUtcNow().UtcTicks;

    public Task SendAsync(IReadOnlyList<Envelope> messages) =>
        Task.FromResult(
            database.ExecuteEach(
                "INSERT INTO messages (queue, id, subject, body, due) VALUES ($0, $1, $2, $3, $4) ON CONFLICT DO NOTHING",
                messages.Select(message =>
                    new object[]
                    {
                        message.Queue,
                        message.Id,
                        message.Subject,
                        message.Body,
                        message.NotBefore?.UtcTicks ?? Now,
                    }
                )
            )
        );

    /// <summary>Leases the message that has been due longest, if there is one.</summary>
    public Lease? Receive(IReadOnlyList<string> queues, string? subject)
    {
        while (true)
        {
            var due = database.Query(
                """
                SELECT number, queue, body, deliveries FROM messages
                WHERE dead = 0 AND queue IN (SELECT value FROM json_each($0)) AND due <= $1 AND ($2 IS NULL OR subject = $2)
                ORDER BY due, number LIMIT 1
                """,
                row =>
                    (
                        Number: row.GetInt64(0),
                        Queue: row.GetString(1),
                        Body: row.GetString(2),
                        Deliveries: row.GetInt32(3)
                    ),
                System.Text.Json.JsonSerializer.Serialize(queues),
                Now,
                subject
            );
            if (due is not [var message])
                return null;
            if (
                Change(
                    message.Number,
                    message.Deliveries,
                    "UPDATE messages SET deliveries = deliveries + 1, due = $2",
                    Now + LeaseTime.Ticks
                )
            )
            {
                return new Lease(this, clock, message.Number, message.Queue, message.Body, message.Deliveries + 1);
            }
        }
    }

    public IReadOnlyList<(string Queue, string Body, string Cause)> DeadLetters() =>
        database.Query("SELECT queue, body, cause FROM messages WHERE dead = 1 ORDER BY number", row =>
            (row.GetString(0), row.GetString(1), row.GetString(2))
        );

    /// <summary>Changes a message unless it has been delivered again since.</summary>
    private bool Change(long number, int deliveries, string statement, params object[] values) =>
        database.Execute($"{statement} WHERE number = $0 AND deliveries = $1", [number, deliveries, .. values]) == 1;

    /// <summary>One delivery. Disposing of it unsettled lets the lease run out.</summary>
    internal sealed class Lease : IDisposable
    {
        private readonly SqliteQueue _queue;
        private readonly long _number;
        private readonly ITimer _renewal;
        private readonly Lock _settling = new();
        private bool _settled;

        public Lease(SqliteQueue owner, TimeProvider clock, long number, string queue, string body, int delivery)
        {
            (_queue, _number, Queue, Body, Delivery) = (owner, number, queue, body, delivery);
            _renewal = clock.CreateTimer(_ => Renew(), null, LeaseTime / 4, LeaseTime / 4);
        }

        public string Queue { get; }

        public string Body { get; }

        public int Delivery { get; }

        public void Complete() => Settle("DELETE FROM messages");

        /// <summary>Delivers it again after a pause, or sets it aside if that was its last delivery.</summary>
        public void Fail(string cause) =>
            Settle(
                "UPDATE messages SET due = $2, dead = $3, cause = $4",
                _queue.Now + Queues.BackOff(Delivery).Ticks,
                Delivery >= Queues.MaxDeliveries,
                cause
            );

        /// <summary>Delivers it again later, without counting this delivery against it.</summary>
        public void Postpone() =>
            Settle("UPDATE messages SET due = $2, deliveries = deliveries - 1", _queue.Now + LeaseTime.Ticks);

        public void Dispose()
        {
            lock (_settling)
                _settled = true;
            _renewal.Dispose();
        }

        private void Settle(string statement, params object[] values)
        {
            Dispose();
            _queue.Change(_number, Delivery, statement, values);
        }

        private void Renew()
        {
            lock (_settling)
            {
                try
                {
                    if (!_settled)
                        _queue.Change(_number, Delivery, "UPDATE messages SET due = $2", _queue.Now + LeaseTime.Ticks);
                }
                catch (Exception error) when (error is SqliteException or DiskFullException)
                {
                    // The lease runs out and the message is delivered twice, which every handler allows.
                }
            }
        }
    }
}
