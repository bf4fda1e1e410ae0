using SpamPipeline.Cli;
using SpamPipeline.Cli.Commands;

return await SpamTool.RunAsync(args, new Terminal(Console.Out, Console.Error));
