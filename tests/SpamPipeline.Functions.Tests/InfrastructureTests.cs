using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Functions.Triggers;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Functions.Tests;

public class InfrastructureTests
{
    private static readonly Lazy<Task<JsonNode>> Template = new(async () =>
        JsonNode.Parse(await BicepAsync("build", "main.bicep", "--stdout"))!
    );

    [Fact]
    public async Task The_Bicep_lints_without_a_warning() => Assert.Equal("", await BicepAsync("lint", "main.bicep"));

    [Fact]
    public async Task The_queues_are_those_of_the_triggers_with_the_delivery_count_that_the_app_expects()
    {
        var bus = await ModuleAsync("Microsoft.ServiceBus/namespaces");
        Assert.Equal(
            Triggers().Select(trigger => trigger.QueueName).Order(),
            bus.Items("variables.stageQueues").Select(name => (string)name!).Order()
        );
        Assert.Equal([Queues.DriftAlerts], bus.Items("variables.outputQueues").Select(name => (string)name!));
        var queues = Resource(bus, "Microsoft.ServiceBus/namespaces/queues");
        Assert.Equal(Queues.MaxDeliveries, queues.Number("properties.maxDeliveryCount"));
        Assert.True(
            (bool)queues.At("properties.requiresDuplicateDetection")!
                && (bool)queues.At("properties.deadLetteringOnMessageExpiration")!
        );
    }

    [Fact]
    public async Task The_apps_settings_give_the_triggers_and_the_adapters_all_that_they_read()
    {
        var site = Resource(await ModuleAsync("Microsoft.Web/sites"), "Microsoft.Web/sites");
        var names = site.Items("properties.siteConfig.appSettings").Select(setting => setting.Text("name")).ToList();
        Assert.All(Triggers(), trigger =>
            Assert.Subset(
                names.ToHashSet(),
                new HashSet<string>
                {
                    $"{trigger.Connection}__fullyQualifiedNamespace",
                    $"{trigger.Connection}__credential",
                    $"{trigger.Connection}__clientId",
                }
            )
        );

        Assert.Subset(names.ToHashSet(), new HashSet<string> { IbmAccount.KeySetting, IbmAccount.InstanceSetting });
        Assert.Contains(WebhookSettings.FormatSetting, names);
        Assert.All([WebhookSettings.UrlSetting, WebhookSettings.SecretSetting], secret =>
            Assert.Contains(
                "@Microsoft.KeyVault",
                site.Items("properties.siteConfig.appSettings")[names.IndexOf(secret)].Text("value")
            )
        );

        // Clients connect only when used, so nothing is sent to these addresses.
        var settings = new ConfigurationBuilder()
            .AddInMemoryCollection(
                names.Select(name =>
                    KeyValuePair.Create<string, string?>(
                        name.Replace("__", ":"),
                        name.EndsWith("Uri", StringComparison.Ordinal) ? "https://127.0.0.1/account" : "127.0.0.1"
                    )
                )
            )
            .Build();
        await using var services = new ServiceCollection().AddAzureHost(settings).BuildServiceProvider();
        Assert.NotNull(services.GetRequiredService<ServiceBusDelivery>());
        Assert.Contains("'azd-service-name', 'pipeline'", site.Text("tags"));
        Assert.Contains(
            "\n  pipeline:\n    project: ./functions\n",
            await File.ReadAllTextAsync(Path.Combine(Repository.Root, "azure.yaml"))
        );
        Assert.True(File.Exists(Path.Combine(FunctionsHost.AppFolder, "host.json")));
    }

    [Fact]
    public async Task No_shared_key_works_and_retention_covers_only_raw_results()
    {
        var storage = await ModuleAsync("Microsoft.Storage/storageAccounts");
        Assert.False(
            (bool)Resource(storage, "Microsoft.Storage/storageAccounts").At("properties.allowSharedKeyAccess")!
        );
        Assert.True(
            (bool)
                Resource(await ModuleAsync("Microsoft.ServiceBus/namespaces"), "Microsoft.ServiceBus/namespaces")
                    .At("properties.disableLocalAuth")!
        );
        Assert.DoesNotContain("listKeys", (await Template.Value).ToJsonString(), StringComparison.OrdinalIgnoreCase);
        var filter = Resource(storage, "Microsoft.Storage/storageAccounts/managementPolicies")
            .Items("properties.policy.rules.0.definition.filters.prefixMatch");
        Assert.Equal($"{AzureStore.Container}/{SweepStore.RawFolder}/", (string)Assert.Single(filter)!);
    }

    [Fact]
    public async Task The_app_gets_its_retention_settings_and_by_default_nothing_expires()
    {
        var site = Resource(await ModuleAsync("Microsoft.Web/sites"), "Microsoft.Web/sites");
        var settings = site.Items("properties.siteConfig.appSettings")
            .ToDictionary(setting => setting.Text("name"), setting => setting.Text("value"));
        Assert.Contains("calibrationRetentionDays", settings[HostRetention.CalibrationSetting]);
        Assert.Contains("countsRetentionDays", settings[HostRetention.CountsSetting]);

        var template = await Template.Value;
        var azdPath = Path.Combine(Repository.Root, "infra", "main.parameters.json");
        var azd = JsonNode.Parse(await File.ReadAllTextAsync(azdPath))!;
        foreach (var name in new[] { "calibrationRetentionDays", "countsRetentionDays", "rawRetentionDays" })
        {
            Assert.Equal(0, template.Number($"parameters.{name}.defaultValue"));
            Assert.EndsWith("=0}", azd.Text($"parameters.{name}.value"));
        }
    }

    private static List<ServiceBusTriggerAttribute> Triggers() =>
        [
            .. typeof(StageTriggers)
                .GetMethods()
                .SelectMany(method => method.GetParameters())
                .SelectMany(parameter => parameter.GetCustomAttributes<ServiceBusTriggerAttribute>()),
        ];

    /// <summary>
    /// The compiler writes resources as a list or by name, depending on the features that a file uses.
    /// </summary>
    private static IEnumerable<JsonNode> Resources(JsonNode template) =>
        template["resources"] is JsonObject named
            ? named.Select(resource => resource.Value!)
            : template.Items("resources");

    private static JsonNode Resource(JsonNode template, string type) =>
        Resources(template).Single(resource => resource.Text("type") == type);

    private static async Task<JsonNode> ModuleAsync(string type) =>
        Resources(await Template.Value)
            .Select(resource => resource.At("properties.template"))
            .OfType<JsonNode>()
            .Single(module => Resources(module).Any(resource => resource.Text("type") == type));

    /// <summary>Runs the compiler, which writes every warning to standard error.</summary>
    private static async Task<string> BicepAsync(params string[] args)
    {
        var bicep = typeof(InfrastructureTests)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "Bicep")
            .Value!;
        Needs.That(
            File.Exists(bicep) && RuntimeInformation.OSArchitecture == Architecture.X64,
            "The packaged Bicep compiler runs on Linux x64 only."
        );
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(bicep, File.GetUnixFileMode(bicep) | UnixFileMode.UserExecute);
        var (exit, output, error) = await Programs.RunAsync(bicep, Path.Combine(Repository.Root, "infra"), args);
        Assert.True(exit == 0 && error == "", error);
        return output;
    }
}
