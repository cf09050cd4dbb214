using EdgeHar.Runtime.Graphs;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Networks;

internal enum LossKind
{
    /// <summary>Ordinary back-propagation from the last layer.</summary>
    Global,
    Pred,
    Sim,
    Predsim,
}

/// <summary>
/// The two small networks that give one block its own error signal. They are thrown away after training.
/// </summary>
internal sealed class LocalLoss : nn.Module<Tensor, Targets, Tensor>
{
    /// <summary>The similarity loss's share in predsim.</summary>
    private const double Alpha = 0.99;

    private readonly LossKind _kind;
    private readonly PredictionHead? _prediction;
    private readonly SimilarityHead? _similarity;

    /// <summary>Full heads are the papers'; the others are cheaper.</summary>
    public LocalLoss(LossKind kind, Shape block, int classes, bool fullHeads)
        : base(nameof(LocalLoss))
    {
        _kind = kind;
        _prediction = kind == LossKind.Sim ? null : new PredictionHead(block, classes, fullHeads);
        _similarity = kind == LossKind.Pred ? null : new SimilarityHead(block, classes, fullHeads);
        RegisterComponents();
    }

    public override Tensor forward(Tensor input1, Targets input2) => _kind switch
    {
        LossKind.Pred => _prediction!.call(input1, input2),
        LossKind.Sim => _similarity!.call(input1, input2),
        _ => (Alpha * _similarity!.call(input1, input2)) + ((1 - Alpha) * _prediction!.call(input1, input2)),
    };
}
