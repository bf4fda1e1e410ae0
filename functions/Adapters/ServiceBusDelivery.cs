using System.Globalization;
using Microsoft.Azure.Functions.Worker;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Stages;

namespace SpamPipeline.Functions.Adapters;

/// <summary>
/// Hands a triggered message to the pipeline. The host completes it on success, and abandons it on an exception.
/// </summary>
internal sealed class ServiceBusDelivery(MessageProcessor processor, RetryPauses pauses, TimeProvider clock)
{
    public async Task HandleAsync(string queue, string body, FunctionContext context)
    {
        var delivery = DeliveryCount(context);
        try
        {
            await OwnThreads.RunAsync(() => processor.ProcessAsync(queue, body, delivery));
        }
        catch when (delivery < Queues.MaxDeliveries)
        {
            // An abandoned message returns at once, so without this pause a passing fault would use up all its
            // deliveries.
            await Task.Delay(pauses.After(delivery), clock, context.CancellationToken);
            throw;
        }
    }

    /// <summary>Which delivery of the message this is; the first, if the host does not say.</summary>
    private static int DeliveryCount(FunctionContext context)
    {
        var text = context.BindingContext.BindingData.GetValueOrDefault("DeliveryCount")?.ToString();
        return int.TryParse(text, CultureInfo.InvariantCulture, out var count) ? count : 1;
    }
}
