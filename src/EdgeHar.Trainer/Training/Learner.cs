using EdgeHar.Runtime.Graphs;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Networks;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Training;

/// <summary>A network with its local losses: everything that has parameters, and the loss of one batch.</summary>
internal sealed class Learner : nn.Module
{
    /// <summary>The teacher's share of the loss.</summary>
    private const double DistillationShare = 0.5;

    private const double LabelSmoothing = 0.05;

    private readonly Recipe _recipe;
    private readonly float[] _classWeights;
    private readonly Dictionary<int, LocalLoss> _localLosses = [];

    public Learner(Recipe recipe, Problem problem, Graph graph)
        : base(nameof(Learner))
    {
        _recipe = recipe;
        register_module("network", Network = new Network(graph, recipe.Stochastic));
        for (int node = 0; node < graph.Count && recipe.Loss != LossKind.Global; node++)
        {
            if (graph.Nodes[node].EndsBlock)
                register_module($"loss{node}", _localLosses[node] = new LocalLoss(recipe.Loss, graph.Shapes[node].Channels, graph.Shapes[^1].Channels));
        }

        _classWeights = ClassWeights(problem.Manifest.Labels, problem.Split.Training, recipe.ClassWeights);
    }

    public Network Network { get; }

    /// <summary>Inverse frequencies that average 1 over the examples, or all 1.</summary>
    public static float[] ClassWeights(IReadOnlyList<string> labels, IReadOnlyList<Example> examples, bool balance)
    {
        Dictionary<string, int> counts = examples.CountBy(example => example.Label).ToDictionary();
        return [.. labels.Select(label => balance && counts.TryGetValue(label, out int count) ? (float)examples.Count / (counts.Count * count) : 1)];
    }

    /// <summary>T² times the cross-entropy between teacher and student, both softened by the temperature T, for each window.</summary>
    public static Tensor Distillation(Tensor logits, Tensor teacherProbabilities, double temperature) =>
        -(((teacherProbabilities + 1e-12).log() / temperature).softmax(1) * (logits / temperature).log_softmax(1)).sum(1) * (temperature * temperature);

    /// <summary>Leaves the batch's gradients on the parameters, and returns its loss.</summary>
    public float Backpropagate(Batch batch)
    {
        Tensor windows = _recipe.Jitter > 0 ? batch.Windows + (randn_like(batch.Windows) * _recipe.Jitter) : batch.Windows;
        Tensor logits = _localLosses.Count == 0
            ? Network.call(windows)
            : Network.ForwardLocally(windows, (node, output) => _localLosses[node].call(output, batch.Labels).backward());

        Tensor logProbabilities = logits.log_softmax(1);
        Tensor losses = -((1 - LabelSmoothing) * logProbabilities.gather(1, batch.Labels.unsqueeze(1)).squeeze(1)) - (LabelSmoothing * logProbabilities.mean([1]));
        if (batch.TeacherProbabilities is { } taught)
            losses = ((1 - DistillationShare) * losses) + (DistillationShare * Distillation(logits, taught, _recipe.DistillationTemperature));

        Tensor loss = (losses * tensor(_classWeights, device: losses.device).index_select(0, batch.Labels)).mean();
        loss.backward();
        return loss.item<float>();
    }
}
