using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Devices;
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
        new("device", "Add, inspect and delete devices.")
        {
            Add(commands),
            List(commands),
            Show(commands),
            UndoCommands.Delete(commands),
        };

    private static Command Add(CommandFactory commands)
    {
        var name = Argument("NAME", "Your name for the device.");
        var files = new Argument<string[]>("FILE")
        {
            Description =
                "A device definition, or IBM's files for a simulated twin, or both. "
                + "IBM's are its calibration CSV, or its configuration and properties.",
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
        var program = Option<string>("--ibm-program", "NAME", "What runs its jobs: sampler (the default) or executor.");
        return commands.Command(
            "add",
            "Add a device, or replace its definition.",
            [name, files, preset, backend, ibm, program],
            async run =>
            {
                Require.That(
                    run.Value(files).Length > 0 || run.Value(preset) is not null || run.Value(ibm) is not null,
                    "Name a device file, a built-in device with --preset, or a machine with --ibm."
                );
                var device = DeviceFiles.Read(run.Value(files), run.Value(backend));
                device = device with { Preset = run.Value(preset) ?? device.Preset };
                if (run.Value(ibm) is { } machine)
                    device = device with { Backend = BackendNames.Ibm, Ibm = new(machine, device.Ibm?.Program) };
                if (Json.Choice<IbmProgram>(run.Value(program), "--ibm-program") is { } chosen)
                {
                    Require.That(device.Ibm is not null, "--ibm-program needs a machine; name one with --ibm.");
                    device = device with { Ibm = device.Ibm! with { Program = chosen } };
                }

                var added = await run.Service<DeviceSetup>().PutAsync(run.Value(name), device);
                run.Print(added, DeviceViews.Added);
                run.Terminal.Warnings(added.Warnings);
            }
        );
    }

    private static Command List(CommandFactory commands) =>
        commands.Command("list", "List the devices.", [], async run =>
        {
            var page = await run.Service<DeviceRegistry>().ListAsync(new Paging(int.MaxValue));
            run.Print(page.As("devices"), (terminal, _) => DeviceViews.Devices(terminal, page.Items));
        });

    private static Command Show(CommandFactory commands)
    {
        var name = Argument("NAME", "The device.");
        return commands.Command("show", "Show a device.", [name], async run =>
        {
            var schedules = await run.Service<Scheduler>().StatusAsync(run.Value(name));
            var device = await run.Service<DeviceRegistry>().GetAsync(run.Value(name));
            run.Print(device, (terminal, _) => DeviceViews.Device(terminal, device, schedules));
        });
    }
}
