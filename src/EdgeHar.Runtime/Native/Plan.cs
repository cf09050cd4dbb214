using System.Diagnostics;
using System.Numerics.Tensors;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels;
using EdgeHar.Runtime.Models;

namespace EdgeHar.Runtime.Native;

internal sealed record Step(string Name, long Macs, Action Run);

/// <summary>
/// Turns a graph into steps. A convolution takes over the addition and ReLU that follow it, and a
/// buffer is handed on once its last reader has run, so that a whole model's activations stay in cache.
/// </summary>
internal sealed class Plan
{
    private readonly Model _model;
    private readonly KernelSet _kernels;
    private readonly Scratch _scratch = new();
    private readonly Activations[] _tensors;
    private readonly List<(AlignedArray<float> Buffer, int LastReader)> _buffers = [];

    public Plan(Model model, KernelSet kernels)
    {
        (_model, _kernels) = (model, kernels);
        _tensors = new Activations[Graph.Count];
        _tensors[0] = new Activations(new AlignedArray<float>(Graph.Shapes[0].Length + Activations.Slack), Graph.Shapes[0]);

        var steps = new List<Step>();
        for (int node = 1; node < Graph.Count; node++)
            steps.Add(Graph.Nodes[node].Operation is Convolution convolution ? Fuse(convolution, ref node) : Single(node));
        Steps = [.. steps];
    }

    public Step[] Steps { get; }

    public Activations Input => _tensors[0];

    public Activations Output => _tensors[^1];

    private Graph Graph => _model.Graph;

    /// <summary>Leaves <paramref name="node"/> at the last node that the step computes.</summary>
    private Step Fuse(Convolution convolution, ref int node)
    {
        int first = node;
        Activations? shortcut = null;
        if (FeedsOnlyNext<Add>(node) && Graph.Nodes[node + 1].Inputs.Min() is var other && other < first)
            (shortcut, node) = (_tensors[other], node + 1);
        bool relu = FeedsOnlyNext<Relu>(node);
        node += relu ? 1 : 0;

        var layer = new ConvLayer(convolution, _model.Weights[first], _tensors[Graph.Nodes[first].Inputs[0]], Allocate(first, node), shortcut, relu);
        string name = $"{NameOf(convolution)}{(shortcut is null ? "" : " + Add")}{(relu ? " + Relu" : "")}";
        return new Step(name, Graph.MacsOf(first), _kernels.Prepare(layer, _scratch).Run);
    }

    private Step Single(int node)
    {
        (Operation operation, int[] inputs, _) = Graph.Nodes[node];
        Weights weights = _model.Weights[node];
        Activations x = _tensors[inputs[0]], second = _tensors[inputs[^1]], y = Allocate(node, node);
        return new Step(NameOf(operation), Graph.MacsOf(node), operation switch
        {
            Dense => () => RowKernels.Dense(x, weights, y),
            Norm => () => RowKernels.Norm(x, weights, y),
            Relu => () => TensorPrimitives.Max(x.Span, 0, y.Span),
            Add => () => TensorPrimitives.Add(x.Span, second.Span, y.Span),
            MaxPool pool => () => RowKernels.MaxPool(x, pool.Size, y),
            MeanOverTime => () => RowKernels.Mean(x, y),
            Concat => () => RowKernels.Concat(x, second, y),
            Slice slice => () => x.Span.Slice(slice.Start * x.Shape.Channels, y.Shape.Length).CopyTo(y.Span),
            _ => throw new UnreachableException(),
        });
    }

    private bool FeedsOnlyNext<TOperation>(int node) =>
        Graph.ReadersOf(node) is [var reader] && reader == node + 1 && Graph.Nodes[reader].Operation is TOperation;

    /// <summary>Finds room for <paramref name="result"/> that no node from <paramref name="first"/> on still reads.</summary>
    private Activations Allocate(int first, int result)
    {
        int length = Graph.Shapes[result].Length + Activations.Slack;
        int index = _buffers.FindIndex(held => held.LastReader < first && held.Buffer.Length >= length);
        if (index < 0)
        {
            index = _buffers.Count;
            _buffers.Add((new AlignedArray<float>(length), 0));
        }

        _buffers[index] = (_buffers[index].Buffer, Graph.ReadersOf(result).DefaultIfEmpty(Graph.Count).Max());
        return _tensors[result] = new Activations(_buffers[index].Buffer, Graph.Shapes[result]);
    }

    private static string NameOf(Operation operation) => operation.GetType().Name;
}
