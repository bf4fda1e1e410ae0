using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Functions.Triggers;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Messaging;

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
        Assert.Contains(AzureHost.InsightsAuthentication, names);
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
    public async Task No_shared_key_works_and_the_account_expires_nothing()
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
        var rules = Resource(storage, "Microsoft.Storage/storageAccounts/managementPolicies")
            .Items("properties.policy.rules");
        Assert.False((bool)Assert.Single(rules)["enabled"]!);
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
        foreach (var name in new[] { "calibrationRetentionDays", "countsRetentionDays" })
        {
            Assert.Equal(0, template.Number($"parameters.{name}.defaultValue"));
            Assert.EndsWith("=0}", azd.Text($"parameters.{name}.value"));
        }
    }

    [Fact]
    public async Task Whoever_deploys_may_write_the_secrets_and_read_the_queues()
    {
        const string SecretsOfficer = "b86a8fe4-44ce-4948-aee5-eccb2c155cd7";
        const string DataReceiver = "4f6d3b9b-027b-4f4c-9142-0e5a2a2247e0";
        var azd = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "infra", "main.parameters.json"));
        Assert.Equal("${AZURE_PRINCIPAL_ID}", JsonNode.Parse(azd)!.Text("parameters.deployerId.value"));
        JsonNode[] grants =
        [
            Grant(await ModuleAsync("Microsoft.KeyVault/vaults"), "deployerId", SecretsOfficer),
            Grant(await ModuleAsync("Microsoft.ServiceBus/namespaces"), "deployerId", DataReceiver),
        ];

        // A deployer is a person or a pipeline, so no type of principal may be stated.
        Assert.All(grants, grant => Assert.Null(grant["properties"]!["principalType"]));
        Assert.All(grants, grant => Assert.Equal("[not(empty(parameters('deployerId')))]", grant.Text("condition")));
    }

    [Fact]
    public async Task The_app_owns_the_namespace_so_that_its_stages_wake_and_scale()
    {
        const string DataOwner = "090c5cfd-751d-490a-894a-3ce6f1109419";
        var grant = Grant(await ModuleAsync("Microsoft.ServiceBus/namespaces"), "principalId", DataOwner);
        Assert.Contains("Microsoft.ServiceBus/namespaces", grant.Text("scope"));
        Assert.DoesNotContain("queues", grant.Text("scope"));
    }

    [Fact]
    [Slow("runs MSBuild")]
    public async Task One_property_sets_the_Service_Bus_extensions_version()
    {
        string[] args = ["msbuild", "-getItem:PackageVersion", "-p:ServiceBusExtensionVersion=5.23.0"];
        var (_, output, _) = await Programs.RunAsync("dotnet", Path.Combine(Repository.Root, "functions"), args);

        var extension = Assert.Single(JsonNode.Parse(output)!.Items("Items.PackageVersion"), package =>
            package.Text("Identity") == "Microsoft.Azure.Functions.Worker.Extensions.ServiceBus"
        );
        Assert.Equal("5.23.0", extension.Text("Version"));
    }

    [Fact]
    public async Task The_host_takes_our_largest_body_and_the_bodies_in_an_instance_fill_at_most_half_of_it()
    {
        var site = Resource(await ModuleAsync("Microsoft.Web/sites"), "Microsoft.Web/sites");
        var limit = Assert.Single(site.Items("properties.siteConfig.appSettings"), setting =>
            setting.Text("name") == "FUNCTIONS_REQUEST_BODY_SIZE_LIMIT"
        );
        Assert.Equal($"{Core.Limits.BodyBytes}", limit.Text("value"));

        const int CopiesOfABody = 2;
        var scale = site.At("properties.functionAppConfig.scaleAndConcurrency")!;
        var bodyBytes = scale.Number("triggers.http.perInstanceConcurrency") * CopiesOfABody * Core.Limits.BodyBytes;
        Assert.InRange(bodyBytes, 1, scale.Number("instanceMemoryMB") * 1024 * 1024 / 2);
    }

    [Fact]
    public void The_project_has_the_secrets_id_that_azd_would_otherwise_write_into_it()
    {
        var project = Path.Combine(Repository.Root, "functions", "SpamPipeline.Functions.csproj");
        Assert.NotEmpty(Assert.Single(XDocument.Load(project).Descendants("UserSecretsId")).Value);
    }

    /// <summary>The assignment of a role to the principal that a parameter names.</summary>
    private static JsonNode Grant(JsonNode module, string principal, string role)
    {
        var variable = Assert.Single(module["variables"]!.AsObject(), each => each.Value!.ToString() == role).Key;
        return Assert.Single(Resources(module), resource =>
            resource.Text("type") == "Microsoft.Authorization/roleAssignments"
            && resource.Text("properties.principalId") == $"[parameters('{principal}')]"
            && resource.Text("properties.roleDefinitionId").Contains($"variables('{variable}')")
        );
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
