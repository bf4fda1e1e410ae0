using System.Diagnostics;
using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Cli.Tests;

/// <summary>Runs the Python package's own tests and its docstrings' examples. They inherit SPAM_SLOW.</summary>
[Slow("compiles the native engine")]
public class PythonPackageTests
{
    /// <summary>The exit status of build_engine.py on a machine that lacks a linker, or is not supported.</summary>
    private const int CannotBuildHere = 3;

    private const string Probe = "import sys, pytest; sys.exit(sys.version_info < (3, 9))";

    private static readonly string Package = Path.Combine(Repository.Root, "python");

    [Fact]
    public async Task The_engine_builds_and_pytest_passes()
    {
        var python = await FindPythonAsync();
        Needs.That(python is not null, "These tests need Python 3.9+ with pytest, on the PATH or in SPAM_PYTHON.");

        var build = await Programs.RunAsync(python!, Package, "build_engine.py");
        Needs.That(build.Exit != CannotBuildHere, build.Error);
        Assert.True(build.Exit == 0, build.Error);

        var pytest = new ProcessStartInfo(python!, ["-m", "pytest", "-q"]) { WorkingDirectory = Package };
        pytest.Environment["SPAM_COMMAND"] = $"dotnet \"{typeof(SpamTool).Assembly.Location}\"";
        var tests = await Programs.RunAsync(pytest);
        Assert.True(tests.Exit == 0, tests.Out + tests.Error);
    }

    /// <summary>The interpreter that SPAM_PYTHON names, or else the first on the PATH that has pytest.</summary>
    private static async Task<string?> FindPythonAsync()
    {
        var named = Environment.GetEnvironmentVariable("SPAM_PYTHON");
        foreach (var python in string.IsNullOrEmpty(named) ? Programs.FindAll("python3", "python") : [named])
        {
            var probe = await Programs.RunAsync(python, Package, "-c", Probe);
            if (probe.Exit == 0)
                return python;
        }

        return null;
    }
}
