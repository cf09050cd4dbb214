using System.Numerics.Tensors;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels.Binary;
using EdgeHar.Runtime.Kernels.Common;
using EdgeHar.Runtime.Models;

namespace EdgeHar.Runtime.Native;

/// <summary>Binary layers in a row that can run in the 16-bit stream, and the size of its steps.</summary>
internal sealed record StreamRun(int Entry, IReadOnlyList<Fusion> Layers, float StepsPerUnit)
{
    /// <summary>Fewer would not repay the way in and out.</summary>
    private const int FewestLayers = 3;

    /// <summary>Values saturate at this many times the largest that training saw.</summary>
    private const float Headroom = 2;

    /// <summary>Coarser steps would flip too many signs.</summary>
    private const float FewestStepsPerUnit = 256;

    /// <summary>Returns null where none begins at this node, or the model's values would not fit.</summary>
    public static StreamRun? At(Model model, int node)
    {
        // Rounding flips a sign now and then. A fall model runs too seldom for the speed to be worth a changed verdict.
        if (model.Manifest.Task == ModelTask.Fall)
            return null;

        Graph graph = model.Graph;
        int entry = graph.Nodes[node].Inputs[0];
        List<Fusion> layers = [];
        for (int input = entry; node < graph.Count && MayStream(graph, node, input); input = node++)
        {
            Fusion layer = Fusion.At(graph, node).WithPool(graph);
            if (layer.Shortcut is { } shortcut && shortcut != entry && !layers.Exists(earlier => earlier.Last == shortcut))
                break;

            layers.Add(layer);
            node = layer.Last;
        }

        // Only the last result is turned back into floats.
        while (layers is [.. var inner, var last] && inner.Exists(layer => graph.ReadersOf(layer.Last).Max() > last.Last))
            layers = inner;

        float steps = layers.Count >= FewestLayers ? StepsFor(model, entry, layers) : 0;
        return steps >= FewestStepsPerUnit ? new StreamRun(entry, layers, steps) : null;
    }

    private static bool MayStream(Graph graph, int node, int input) =>
        graph.Nodes[node] is { Operation: BinaryConv layer, Inputs: [var read] }
        && read == input
        && graph.Shapes[input].Sensors == 1
        && graph.Shapes[input].Channels % BinaryJob.Group == 0
        && layer.Filters % BinaryJob.Group == 0;

    private static float StepsFor(Model model, int entry, List<Fusion> layers)
    {
        // Sixteen bits have no NaN, so a broken model would no longer show as one.
        if (model.Weights.Any(weights => TensorPrimitives.IsNaNAny(weights.Kernel) || TensorPrimitives.IsNaNAny(weights.Bias)))
            return 0;

        IEnumerable<int> nodes = Enumerable.Range(layers[0].First, layers[^1].Last - layers[0].First + 1).Append(entry);
        float largest = nodes.Select(node => model.Weights[node].Range).Max(range => Math.Max(-range.Low, range.High));
        float byRange = largest > 0 ? short.MaxValue / (Headroom * largest) : 0;
        return Math.Min(byRange, layers.Min(layer => FixedPointFold.MostStepsPerUnit(model.Weights[layer.First], DepthOf(layer))));

        int DepthOf(Fusion layer) => ((Convolution)model.Graph.Nodes[layer.First].Operation).Depth(model.Graph.InputOf(layer.First));
    }
}
