using static TorchSharp.torch;

namespace EdgeHar.Trainer.Training;

/// <summary>
/// Chen et al.'s GradNorm: learns the losses' shares, so that each pulls equally hard on the last shared layer, and a
/// loss that has fallen less than the others pulls harder.
/// </summary>
internal sealed class GradNorm : nn.Module
{
    /// <summary>How far a share's logarithm moves in a step.</summary>
    private const double Rate = 0.025;

    private readonly double _alpha;

    // Buffers, so that a checkpoint holds them.
    private readonly Tensor _logShares;
    private readonly Tensor _firstLosses;

    /// <summary><paramref name="alpha"/> is how strongly a slow loss is favoured; at 0 all pull alike.</summary>
    public GradNorm(int losses, double alpha)
        : base(nameof(GradNorm))
    {
        _alpha = alpha;
        _logShares = zeros(losses);
        _firstLosses = zeros(losses);
        RegisterComponents();
    }

    /// <summary>Gives the shares for this step, which sum to 1, and adjusts them for the next.</summary>
    public double[] Balance(IReadOnlyList<Tensor> losses, IList<Tensor> shared)
    {
        Tensor norms = stack([.. losses.Select(loss => GradientNorm(loss, shared))]);
        Tensor values = stack([.. losses.Select(loss => loss.detach())]);
        _firstLosses.copy_(where(_firstLosses.eq(0), values, _firstLosses));

        Tensor shares = _logShares.softmax(0);
        Tensor pulls = shares * norms;
        Tensor remaining = values / _firstLosses;
        Tensor wanted = pulls.mean() * (remaining / remaining.mean()).pow(_alpha);

        // The sign of the gradient of Σ |pull − wanted|. Stepping the logarithms keeps every share above zero.
        _logShares.sub_((pulls - wanted).sign() * Rate);
        return [.. shares.cpu().data<float>()];
    }

    private static Tensor GradientNorm(Tensor loss, IList<Tensor> shared)
    {
        IList<Tensor> gradients = autograd.grad([loss], shared, retain_graph: true);
        return cat([.. gradients.Select(gradient => gradient.flatten())]).norm();
    }
}
