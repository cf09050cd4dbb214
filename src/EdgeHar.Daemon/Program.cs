using EdgeHar.Daemon.Commands;

return await DaemonCli.RunAsync(args, new Terminal(Console.Out, Console.Error, () => Console.In));
