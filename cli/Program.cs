using SpamPipeline.Cli;

return await SpamTool.RunAsync(args, new Terminal(Console.Out, Console.Error));
