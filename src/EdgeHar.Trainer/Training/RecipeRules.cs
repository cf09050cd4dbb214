using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Networks;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Training;

/// <summary>Refuses options that contradict each other, or that would silently do nothing.</summary>
internal static class RecipeRules
{
    public static void Check(this Recipe recipe)
    {
        bool adapts = recipe.From is not null;
        Require(
            adapts || !recipe.FixedNorms,
            "--fixed-norms keeps the statistics of a trained model. Give one with --from.");
        Require(
            adapts || recipe.ChannelMatches is null,
            "--match-channels names a model's channels. Give it with --from.");
        Require(!adapts || !recipe.Unscaled, "--from keeps its model's scaling. Leave out --unscaled.");
        Require(
            recipe.Split is { Bridges: false } or { Kind: SplitKind.Random },
            "Only a random split keeps windows from shifting. Give --split random, or leave out --bridge.");
        Require(
            !recipe.Split.Bridges || recipe.Augmentation != Augmentation.None,
            "--bridge shifts windows, which --augment none forbids. Give --augment shift.");

        bool isLocal = recipe.Loss != LossKind.Global;
        Require(isLocal || !recipe.FullHeads, "--full-heads are for local losses. Give --loss pred, sim or predsim.");
        Require(recipe.Generations > 0 || !recipe.SameStart, "--same-start is for generations. Give --generations.");
        if (recipe.TwoStage)
        {
            Require(
                recipe.Architecture.Binary && !adapts,
                "--two-stage trains a new binary model. Give --binary, and no --from.");
            Require(recipe.Epochs != 1, "--two-stage needs an epoch for each stage. Give more --epochs.");
        }

        bool isTaught = recipe.Teacher is not null || recipe.Generations > 0;
        bool estimatesAge = recipe.Purpose == Purpose.AgeAndSex;
        Require(
            !estimatesAge || !(isTaught || adapts || isLocal),
            "--task age-and-sex has two heads. Leave out --teacher, --generations, --from and --loss, which know one.");
        Require(
            recipe.Mixup == 0 || !(isLocal || estimatesAge),
            "--mixup gives a window two labels. Leave out --loss and --task age-and-sex, which know one.");
        Require(
            !recipe.UnweightedTeacher || (isTaught && recipe.ClassWeights),
            "--unweighted-teacher needs --class-weights, and --teacher or --generations.");
        Require(
            isTaught || estimatesAge || recipe is { LabelShare: null, GradNorm: null },
            "--label-share and --grad-norm balance two losses. Give --teacher, --generations or --task age-and-sex.");
        Require(
            recipe.GradNorm is null || (recipe.LabelShare is null && !isLocal),
            "--grad-norm learns the labels' share of a global loss. Leave out --label-share and --loss.");
    }

    private static void Require(bool condition, string fault)
    {
        if (!condition)
            throw new InputException(fault);
    }
}
