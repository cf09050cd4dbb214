using System.CommandLine;
using EdgeHar.Trainer.Architectures;

namespace EdgeHar.Trainer.Commands;

/// <summary>The options that <c>train</c> and <c>init</c> share.</summary>
internal static class ArchitectureFlags
{
    public static Func<ParseResult, ArchitectureOptions> AddTo(
        Command command, Func<ParseResult, bool>? isForFalls = null)
    {
        var name = command.OneOf("--arch", Architecture.Names, "The architecture (default compact; jolt for --task fall)");
        var binary = command.Flag<bool>("--binary", "Make the hidden convolutions XNOR");
        var width = command.Number("--width", 1, 512, "Filters in the first layer; the rest scale with it");
        var fragments = command.Number(
            "--lego-o", 1, 64, "lego: fragments that the channels are split into (default 2)");
        var ratio = command.Number("--lego-m", 0.01, 1, "lego: bricks for each filter (default 0.5)");
        var layout = command.Choice<CnnLayout>(
            "--layout", "shared-cnn, shared-lego: the paper's network for this dataset (default uci-har)");
        var order = command.Choice<ActivationOrder>(
            "--activation", "resnet: where the ReLUs stand (default before-addition)");
        var bottleneck = command.Flag<bool>("--bottleneck", "resnet: three-layer bottleneck blocks");
        var blocks = command.Number("--blocks", 1, 8, "resnet: how many blocks (default 3)");
        var share = command.Flag<bool>("--share-filters", "resnet: every channel goes through the same filters");
        var flatten = command.Flag<bool>("--flatten", "resnet: the last layer reads every time step, not their mean");
        var plain = command.Flag<bool>("--plain", "resnet: no shortcuts. ror: none but those around each block");
        var wideRatio = command.Number(
            "--wide-ratio", 0.01, 1, "arn: the wide path's filters for each of the narrow path's (default 1)");
        var narrow = command.Number(
            "--narrow", 0, 16384, "arn: the narrow path's window (default 32; 0 for a single path)");
        return parsed =>
        {
            string usual = isForFalls?.Invoke(parsed) == true ? "jolt" : "compact";
            var defaults = new ArchitectureOptions(name(parsed) ?? usual);
            return defaults with
            {
                Binary = binary(parsed),
                Width = width(parsed),
                Fragments = fragments(parsed) ?? defaults.Fragments,
                BrickRatio = ratio(parsed) ?? defaults.BrickRatio,
                Layout = layout(parsed) ?? defaults.Layout,
                Order = order(parsed) ?? defaults.Order,
                Bottleneck = bottleneck(parsed),
                Blocks = blocks(parsed) ?? defaults.Blocks,
                ShareFilters = share(parsed),
                Flatten = flatten(parsed),
                Plain = plain(parsed),
                WideRatio = wideRatio(parsed) ?? defaults.WideRatio,
                Narrow = narrow(parsed) ?? defaults.Narrow,
            };
        };
    }
}
