using Microsoft.Azure.Functions.Worker;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Functions.Triggers;

// Every trigger needs IsBatched = false: without it, the metadata generator fails and the app has no functions.
internal sealed class StageTriggers(ServiceBusDelivery delivery)
{
    [Function(nameof(PairCircuits))]
    public Task PairCircuits(
        [ServiceBusTrigger(Queues.PairCircuits, Connection = AzureHost.ServiceBus, IsBatched = false)] string message,
        FunctionContext context
    ) => delivery.HandleAsync(Queues.PairCircuits, message, context);

    [Function(nameof(Jobs))]
    public Task Jobs(
        [ServiceBusTrigger(Queues.Jobs, Connection = AzureHost.ServiceBus, IsBatched = false)] string message,
        FunctionContext context
    ) => delivery.HandleAsync(Queues.Jobs, message, context);

    [Function(nameof(PairResults))]
    public Task PairResults(
        [ServiceBusTrigger(Queues.PairResults, Connection = AzureHost.ServiceBus, IsBatched = false)] string message,
        FunctionContext context
    ) => delivery.HandleAsync(Queues.PairResults, message, context);

    [Function(nameof(Calibrations))]
    public Task Calibrations(
        [ServiceBusTrigger(Queues.Calibrations, Connection = AzureHost.ServiceBus, IsBatched = false)] string message,
        FunctionContext context
    ) => delivery.HandleAsync(Queues.Calibrations, message, context);
}
