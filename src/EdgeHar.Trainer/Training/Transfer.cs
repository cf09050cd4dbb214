using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Models;

namespace EdgeHar.Trainer.Training;

/// <summary>Fits a trained model to other channels and labels, matching both by name.</summary>
internal static class Transfer
{
    /// <summary>New channels start with small weights; a new label starts as one that never wins.</summary>
    public static Model Reshape(Model source, ModelManifest target, Random random)
    {
        if (source.Graph.Nodes[^1].Operation is not Dense)
            throw new InputException("--from cannot start from an ensemble. Give one of its generations.");
        int[] channels = Positions(target.Channels, source.Manifest.Channels), labels = Positions(target.Labels, source.Manifest.Labels);
        if (channels.All(channel => channel < 0))
            throw new InputException($"The model reads {string.Join(", ", source.Manifest.Channels)}, and the data has none of those channels. Train without --from.");

        Node[] nodes = [.. source.Graph.Nodes];
        nodes[0] = nodes[0] with { Operation = new Input(target.Window, channels.Length) };
        nodes[^1] = nodes[^1] with { Operation = new Dense(labels.Length) };
        var graph = new Graph(nodes);

        Weights[] weights = [.. source.Weights];
        int width = source.Manifest.Channels.Count;
        foreach (int stem in Enumerable.Range(1, nodes.Length - 1).Where(node => nodes[node].Operation is Conv && ReadsWindow(nodes[node].Inputs[0])))
        {
            weights[stem] = weights[stem] with
            {
                Kernel = [.. weights[stem].Kernel.Chunk(width).SelectMany(tap => channels.Select(channel => channel < 0 ? (random.NextSingle() - 0.5f) / 50 : tap[channel]))],
            };
        }

        // Only differences between logits matter, so a new label starts from the average of the old ones, a little lower.
        float[][] rows = [.. weights[^1].Kernel.Chunk(graph.InputOf(graph.Count - 1).Length)];
        float[] average = [.. rows[0].Select((_, feature) => rows.Average(row => row[feature]))], bias = weights[^1].Bias;
        weights[^1] = weights[^1] with
        {
            Kernel = [.. labels.SelectMany(label => label < 0 ? average : rows[label])],
            Bias = [.. labels.Select(label => label < 0 ? bias.Average() - 1 : bias[label])],
        };
        return new Model(target, graph, weights);

        bool ReadsWindow(int node) => node == 0 || (nodes[node].Operation is Slice && ReadsWindow(nodes[node].Inputs[0]));
    }

    private static int[] Positions(IReadOnlyList<string> wanted, IReadOnlyList<string> present) => [.. wanted.Select(name => present.ToList().IndexOf(name))];
}
