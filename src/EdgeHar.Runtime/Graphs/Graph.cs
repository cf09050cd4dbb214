using System.Diagnostics.CodeAnalysis;

namespace EdgeHar.Runtime.Graphs;

/// <summary>
/// A checked network in running order: node 0 is the window, the last node the logits. Any further heads end in an
/// <see cref="Estimate"/>.
/// </summary>
internal sealed class Graph
{
    private const int MaxNodes = 4096;
    private const long MaxActivations = 64 << 20;

    public Graph(IReadOnlyList<Node> nodes)
    {
        Require(nodes.Count is > 1 and <= MaxNodes, $"it has {nodes.Count} nodes; the limit is {MaxNodes}");
        var shapes = new List<Shape>();
        long activations = 0;
        foreach (Node node in nodes)
        {
            Shape shape = InferShape(node, shapes);
            activations += (long)shape.Sensors * shape.Time * shape.Channels;
            Require(activations <= MaxActivations, $"it has more than {MaxActivations >> 20} million activations");
            shapes.Add(shape);
        }

        Require(shapes[^1] is { Time: 1, Sensors: 1 }, "its last node is not one score for each class");
        Nodes = nodes;
        Shapes = shapes;
        Estimates = FindEstimates(nodes);
    }

    public IReadOnlyList<Node> Nodes { get; }

    public IReadOnlyList<Shape> Shapes { get; }

    /// <summary>The heads beside the logits, in running order.</summary>
    public IReadOnlyList<(string Name, int Node)> Estimates { get; }

    public int Count => Nodes.Count;

    public long Macs => Enumerable.Range(0, Count).Sum(MacsOf);

    public long WeightCount => Enumerable.Range(0, Count).Sum(node => WeightsOf(node).Total);

    public Shape InputOf(int node) => Nodes[node].Inputs is [var first, ..] ? Shapes[first] : default;

    public WeightCounts WeightsOf(int node) => Nodes[node].Operation.Weights(InputOf(node));

    public long MacsOf(int node) => Nodes[node].Operation.Macs(InputOf(node), Shapes[node]);

    public int[] ReadersOf(int node) =>
        [.. Enumerable.Range(node, Count - node).Where(reader => Nodes[reader].Inputs.Contains(node))];

    public static void Require([DoesNotReturnIf(false)] bool condition, string fault)
    {
        if (!condition)
            throw new ModelException($"The network is not valid: {fault}.");
    }

    private static List<(string Name, int Node)> FindEstimates(IReadOnlyList<Node> nodes)
    {
        List<(string Name, int Node)> found = [];
        foreach ((int index, Node node) in nodes.Index())
        {
            if (node.Operation is not Estimate { Name: var name })
                continue;

            Require(found.All(earlier => earlier.Name != name), $"it has two estimates of '{name}'");
            Require(!nodes.Any(reader => reader.Inputs.Contains(index)), $"a node reads the estimate '{name}'");
            found.Add((name, index));
        }

        return found;
    }

    /// <summary>Checks the node that follows those with the <paramref name="earlier"/> shapes.</summary>
    private static Shape InferShape(Node? node, List<Shape> earlier)
    {
        int index = earlier.Count;
        bool isFirst = index == 0;
        bool isInput = node?.Operation is Input;
        Require(node is not null && isInput == isFirst, "only its first node may, and must, be the input");
        Require(node.Inputs.Length == node.Operation.Arity, $"node {index} has the wrong number of inputs");

        bool readsEarlierNodes = node.Inputs.All(input => input >= 0 && input < index);
        Require(readsEarlierNodes, $"node {index} reads a node that does not precede it");

        Shape[] inputs = [.. node.Inputs.Select(input => earlier[input])];
        Shape shape = node.Operation.Infer(inputs);
        Require(shape is { Time: > 0, Channels: > 0 }, $"node {index} has the size {shape}");
        return shape;
    }
}
