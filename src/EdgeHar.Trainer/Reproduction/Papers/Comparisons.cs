using EdgeHar.Trainer.Reproduction.Pages;

namespace EdgeHar.Trainer.Reproduction.Papers;

internal static class Comparisons
{
    /// <summary>In the order in which they are run: first those with the project's own targets.</summary>
    public static IReadOnlyList<Comparison> All { get; } =
    [
        LegoPaper.FullSize(),
        OwnRecipes.Binary(),
        ResNetOfResNetPaper.AtRandom(),
        OwnRecipes.WatchByPerson(),
        OwnRecipes.FineTuning(),
        LegoPaper.Compression(),
        LegoPaper.LocalLoss(),
        BlockwisePaper.LocalLoss(),
        BornAgainThesis.OnDaphnet(),
        BornAgainThesis.OnHapt(),
        BornAgainThesis.Transfer(),
        AsymmetricPaper.Windows(),
        ThesisAppendix.OnSisFall(),
        ThesisAppendix.OnMotionSense(),
        ThesisAppendix.Activities(),
    ];
}
