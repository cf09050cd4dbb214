using EdgeHar.Trainer.Commands;

return TrainerCli.Run(args, Console.Out, Console.Error);
