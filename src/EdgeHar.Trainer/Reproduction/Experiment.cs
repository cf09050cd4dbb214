namespace EdgeHar.Trainer.Reproduction;

/// <summary>One training command, and the rows of the table that its models fill.</summary>
/// <param name="Group">The table that it belongs to.</param>
/// <param name="Id">The name of its files.</param>
/// <param name="Data">KIND:FOLDER, with the folder under the data root.</param>
/// <param name="Flags">For <c>train</c>. <c>{work}</c> is the working folder.</param>
/// <param name="Rows">What each model is called, and what its paper reports.</param>
internal sealed record Experiment(string Group, string Id, string Data, string Flags, params ExperimentRow[] Rows)
{
    /// <summary>Where the paper splits overlapping windows at random, the flags of a second run that does so too.</summary>
    public string? RandomSplitFlags { get; init; }

    public bool MeasuresMemory { get; init; }

    public static IReadOnlyList<Experiment> All { get; } =
    [
        Uci("cnn", "global", "96.2"),
        Uci("lego", "global", "96.3"),
        Uci("cnn", "predsim", "96.9"),
        Uci("lego", "predsim", "96.8"),
        Watch("cnn", "--width 32", "78.4"),
        Watch("resnet", "--width 24", "81.0"),
        Watch("ror", "--width 16", "81.9"),
        Local("global", null),
        Local("pred", null),
        Local("sim", null),
        Local("predsim", "98.9 (accuracy, one test person)"),
        new("arn", "arn", "hapt:hapt", "--arch arn --width 16 --narrow 32 --window 96 --epochs 12", new ExperimentRow("`arn` 32-96")),
        new("arn", "arn-single", "hapt:hapt", "--arch arn --width 16 --narrow 0 --window 96 --epochs 12", new ExperimentRow("single path, 96")),

        // Fold 2 is patient 2, the test subject of the split that the thesis follows.
        .. BornAgain("daphnet", "daphnet:daphnet", "--arch resnet16 --width 32 --fold 2 --class-weights --hop 64 --epochs 6 --learning-rate 0.002", ["73.7", "75.1", "72.6", "77.1", "71.1", "75.5", "77.3", "69.2", "71.2"]),
        .. BornAgain("hapt", "hapt:hapt", "--arch compact --epochs 8", new string?[9]),
    ];

    private static Experiment Uci(string architecture, string loss, string paper) =>
        new("uci-har", $"uci-{architecture}-{loss}", "uci-har:uci-har", $"--arch {architecture} --loss {loss} --epochs 12 --learning-rate 0.002", new ExperimentRow($"`{architecture}`, {loss} loss", paper));

    private static Experiment Watch(string architecture, string width, string paper) =>
        new("wisdm-watch", $"watch-{architecture}", "wisdm2019:wisdm-watch", $"--arch {architecture} {width} --epochs 12", new ExperimentRow($"`{architecture}`", paper))
        {
            // Augmentation hides who the wearer is, which is just what this split rewards knowing.
            RandomSplitFlags = $"--arch {architecture} {width} --epochs 20 --augment none",
        };

    private static Experiment Local(string loss, string? paper) =>
        new("local-loss", $"resnet-{loss}", "hapt:hapt", $"--arch resnet --width 32 --loss {loss} --epochs 12", new ExperimentRow($"`resnet`, {loss} loss", paper)) { MeasuresMemory = true };

    private static Experiment[] BornAgain(string name, string data, string flags, string?[] paper) =>
    [
        new($"born-again-{name}", $"{name}-float", data, $"{flags} --generations 5",
        [
            .. Enumerable.Range(0, 6).Select(generation => new ExperimentRow(generation == 0 ? "teacher" : $"generation {generation}", paper[generation], $"gen{generation}")),
            new ExperimentRow("ensemble", paper[6], "ensemble"),
        ]),
        new($"born-again-{name}", $"{name}-xnor", data, $"{flags} --binary", new ExperimentRow("XNOR", paper[7])),
        new($"born-again-{name}", $"{name}-xnor-distilled", data, $"{flags} --binary --teacher {{work}}/{name}-float.ehar", new ExperimentRow("XNOR, distilled", paper[8])),
    ];
}

/// <summary>A row of the table. <paramref name="Sibling"/> picks a generation or the ensemble in place of the main model.</summary>
internal sealed record ExperimentRow(string Name, string? PaperF1 = null, string? Sibling = null);
