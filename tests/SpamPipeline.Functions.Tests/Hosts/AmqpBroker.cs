using System.Collections.Concurrent;
using System.Text;
using Amqp;
using Amqp.Framing;
using Amqp.Listener;
using Amqp.Types;

namespace SpamPipeline.Functions.Tests;

internal sealed record BrokerMessage(
    string Queue,
    string Id,
    string? Subject,
    string ContentType,
    string Body,
    DateTime? Scheduled
);

/// <summary>
/// A loopback AMQP listener that takes the real Service Bus client's sends, with a Standard namespace's size limit,
/// throttling and duplicate detection.
/// </summary>
internal sealed class AmqpBroker : IDisposable, IRequestProcessor, ILinkProcessor
{
    public const int LargestTransfer = 256 * 1024;
    private const uint BatchFormat = 0x80013700;
    private const int CreditsPerSecond = 1000;

    /// <summary>The client can take a refusal for an acceptance if it comes before its own send has returned.</summary>
    private static readonly TimeSpan RoundTrip = TimeSpan.FromMilliseconds(100);

    private readonly ContainerHost _host;
    private readonly ConcurrentDictionary<(string, string), bool> _seen = new();
    private int _credits = CreditsPerSecond;

    public AmqpBroker()
    {
        var port = Loopback.FreePort();
        ConnectionString =
            $"Endpoint=sb://127.0.0.1:{port};SharedAccessKeyName=test;SharedAccessKey=test;UseDevelopmentEmulator=true";
        _host = new ContainerHost(new Address($"amqp://127.0.0.1:{port}"));
        _host.Listeners[0].SASL.EnableMechanism("MSSBCBS", new AnonymousProfile());
        _host.RegisterRequestProcessor("$cbs", this);
        _host.RegisterLinkProcessor(this);
        _host.Open();
    }

    public string ConnectionString { get; }

    public ConcurrentQueue<BrokerMessage> Messages { get; } = new();

    /// <summary>The size of each transfer, which holds one message or one batch.</summary>
    public ConcurrentQueue<int> Transfers { get; } = new();

    /// <summary>
    /// How many sends are refused before the credits come back. It stands for time, so that no test waits. Null, the
    /// default, never throttles.
    /// </summary>
    public int? RefusalsPerSecond { get; set; }

    public int Refusals { get; private set; }

    public int Credit => 100;

    public void Process(RequestContext requestContext) =>
        requestContext.Complete(
            new Message
            {
                ApplicationProperties = new ApplicationProperties
                {
                    ["status-code"] = 200,
                    ["status-description"] = "OK",
                },
            }
        );

    public void Process(AttachContext attachContext)
    {
        attachContext.Attach.MaxMessageSize = LargestTransfer;
        attachContext.Complete(
            new Receiver(this, ((Target)attachContext.Attach.Target).Address.Split('/')[^1]),
            Credit
        );
    }

    public void Dispose() => _host.Close();

    /// <summary>Each message of a transfer costs one credit.</summary>
    private bool TrySpendCredits(Message transfer)
    {
        if (RefusalsPerSecond is not { } refusalsPerSecond)
            return true;
        var cost = Sections(transfer).Count();
        if (cost <= _credits)
        {
            _credits -= cost;
            return true;
        }

        Refusals++;
        if (Refusals % refusalsPerSecond == 0)
            _credits = CreditsPerSecond;
        return false;
    }

    private void Take(string queue, Message transfer)
    {
        Transfers.Enqueue(transfer.Encode().Length);
        var messages =
            transfer.Format != BatchFormat
                ? [transfer]
                : Sections(transfer)
                    .Select(section => Message.Decode(new ByteBuffer(section, 0, section.Length, section.Length)));
        foreach (var message in messages.Where(message => _seen.TryAdd((queue, message.Properties.MessageId), true)))
        {
            Messages.Enqueue(
                new BrokerMessage(
                    queue,
                    message.Properties.MessageId,
                    message.Properties.Subject,
                    message.Properties.ContentType,
                    Encoding.UTF8.GetString(Sections(message).Single()),
                    (DateTime?)message.MessageAnnotations?[new Symbol("x-opt-scheduled-enqueue-time")]
                )
            );
        }
    }

    private static IEnumerable<byte[]> Sections(Message message) =>
        message.BodySection is DataList list
            ? Enumerable.Range(0, list.Count).Select(index => list[index].Binary)
            : [((Amqp.Framing.Data)message.BodySection).Binary];

    private sealed class Receiver(AmqpBroker broker, string queue) : LinkEndpoint
    {
        public override void OnMessage(MessageContext messageContext)
        {
            if (!broker.TrySpendCredits(messageContext.Message))
            {
                Thread.Sleep(RoundTrip);
                messageContext.Complete(new Error("com.microsoft:server-busy") { Description = "Throttled: 50009." });
                return;
            }

            broker.Take(queue, messageContext.Message);
            messageContext.Complete();
        }

        public override void OnFlow(FlowContext flowContext) { }

        public override void OnDisposition(DispositionContext dispositionContext) { }
    }

    private sealed class AnonymousProfile() : Amqp.Sasl.SaslProfile("MSSBCBS")
    {
        protected override ITransport UpgradeTransport(ITransport transport) => transport;

        protected override DescribedList? GetStartCommand(string hostname) => null;

        protected override DescribedList OnCommand(DescribedList command) =>
            new Amqp.Sasl.SaslOutcome { Code = Amqp.Sasl.SaslCode.Ok };
    }
}
