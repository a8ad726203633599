using Limen.Commands;

return await CommandLine.RunAsync(args, Terminal.OfProcess());
