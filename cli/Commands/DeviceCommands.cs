using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Storage;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class DeviceCommands
{
    public static Command Create(CommandFactory commands) =>
        new("device", "Add and inspect devices.") { Add(commands), List(commands), Show(commands) };

    private static Command Add(CommandFactory commands)
    {
        var name = Argument("NAME", "Your name for the device.");
        var files = new Argument<string[]>("FILE")
        {
            Description =
                "A device definition, or IBM's configuration and properties files for a simulated twin, or all three.",
        };
        var preset = Option<string>(
            "--preset",
            "NAME",
            $"A built-in simulated device: {BuiltInDevices.SevenQubitName} or {BuiltInDevices.HeavyHexName}."
        );
        var backend = Option<string>("--backend", "NAME", "Use this backend instead of the files' own.");
        var ibm = Option<string>(
            "--ibm",
            "BACKEND",
            $"A machine of IBM Quantum. Set {IbmAccount.KeySetting} and {IbmAccount.InstanceSetting} first."
        );
        return commands.Command(
            "add",
            "Add a device, or replace its definition.",
            [name, files, preset, backend, ibm],
            async run =>
            {
                Require.That(
                    run.Value(files).Length > 0 || (run.Value(preset) ?? run.Value(ibm)) is not null,
                    "Name a device file, a built-in device with --preset, or a machine with --ibm."
                );
                var device = Read(run.Value(files), run.Value(backend));
                device = device with { Preset = run.Value(preset) ?? device.Preset };
                if (run.Value(ibm) is { } machine)
                    device = device with { Backend = BackendNames.Ibm, Ibm = new IbmSettings(machine) };
                run.Print(await run.Service<DeviceSetup>().PutAsync(run.Value(name), device), (terminal, added) =>
                    PipelineViews.Devices(terminal, [added])
                );
            }
        );
    }

    private static Command List(CommandFactory commands) =>
        commands.Command("list", "List the devices.", [], async run =>
        {
            var page = await run.Service<DeviceRegistry>().ListAsync(new Paging(int.MaxValue));
            run.Print(page.As("devices"), (terminal, _) => PipelineViews.Devices(terminal, page.Items));
        });

    private static Command Show(CommandFactory commands)
    {
        var name = Argument("NAME", "The device.");
        return commands.Command("show", "Show a device.", [name], async run =>
        {
            var schedules = await run.Service<Scheduler>().StatusAsync(run.Value(name));
            run.Print(await run.Service<DeviceRegistry>().GetAsync(run.Value(name)), (terminal, device) =>
                PipelineViews.Device(terminal, device, schedules)
            );
        });
    }

    private static RegisteredDevice Read(string[] paths, string? backend)
    {
        var (device, configuration, properties) = (
            default(RegisteredDevice),
            default(IbmConfiguration),
            default(IbmProperties)
        );
        foreach (var path in paths)
        {
            Inputs.File<object>(path, bytes => Json.Read<JsonElement>(bytes) switch
                {
                    var file when IbmConfiguration.Matches(file) => configuration = Once(
                        configuration,
                        Json.ReadForeign<IbmConfiguration>(file)
                    ),
                    var file when IbmProperties.Matches(file) => properties = Once(
                        properties,
                        IbmProperties.Read(file)
                    ),
                    var file => device = Once(device, Json.Read<RegisteredDevice>(file)),
                });
        }

        device ??= new RegisteredDevice();
        device = device with { Backend = backend ?? device.Backend };
        if (configuration is null && properties is null)
            return device;
        Require.That(
            configuration is not null && properties is not null,
            "IBM's configuration and properties files are both needed; name the two."
        );
        Require.That(
            device.QubitCount == 0,
            "IBM's files give the layout; leave qubitCount and couplings out of the device definition."
        );
        return device.On(
            device.Backend == BackendNames.Simulator
                ? IbmDevice.Twin(configuration, properties)
                : IbmDevice.Layout(configuration, properties)
        );

        static T Once<T>(T? earlier, T value) =>
            earlier is null
                ? value
                : throw new InvalidInputException("A file of this kind was already given; name one of each kind.");
    }
}
