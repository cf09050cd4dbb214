using TorchSharp.Modules;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Training;

/// <summary>AdamW with a short warm-up, then a cosine to zero.</summary>
internal sealed class Optimiser : IDisposable
{
    private const double WeightDecay = 0.02;

    /// <summary>The share of the run over which the rate rises.</summary>
    private const double WarmUp = 0.06;

    private readonly Learner _learner;
    private readonly double _peakRate;
    private readonly double _headBoost;

    /// <summary>The last layer learns <paramref name="headBoost"/> times faster than the rest.</summary>
    public Optimiser(Learner learner, double peakRate, double headBoost)
    {
        _learner = learner;
        _peakRate = peakRate;
        _headBoost = headBoost;
        State = NewState(WeightDecay);
    }

    public AdamW State { get; private set; }

    /// <summary>
    /// For a binary network's second stage. Its gradients are of another size than those remembered, and decay would
    /// only bring settled weights back to where their signs flip.
    /// </summary>
    public void RestartWithoutDecay()
    {
        State.Dispose();
        State = NewState(weightDecay: 0);
    }

    /// <summary>
    /// Follows and then clears the gradients. <paramref name="done"/> is the stage's progress, from 0 to 1.
    /// </summary>
    public void Step(double done)
    {
        double rate = _peakRate * Math.Min(done / WarmUp, (1 + double.CosPi(done)) / 2);
        State.ParamGroups.First().LearningRate = rate;
        State.ParamGroups.Last().LearningRate = _headBoost * rate;
        State.step();
        State.zero_grad();
    }

    public void Dispose() => State.Dispose();

    private AdamW NewState(double weightDecay)
    {
        Parameter[] head = [.. _learner.Network.Head.parameters()];
        IEnumerable<Parameter> body = _learner.parameters()
            .Where(parameter => parameter.requires_grad && !head.Any(own => ReferenceEquals(own, parameter)));
        AdamW.ParamGroup[] groups = [new(body, weight_decay: weightDecay), new(head, weight_decay: weightDecay)];
        return optim.AdamW(groups, weight_decay: weightDecay);
    }
}
