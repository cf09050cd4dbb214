using EdgeHar.Runtime.Graphs;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Networks;

/// <summary>Learns the bricks and, by the straight-through estimator, which one stands in each fragment of each filter.</summary>
internal sealed class LegoConvLayer : Layer
{
    private const double PreferenceScale = 0.1;

    private readonly LegoConv _lego;
    private readonly Parameter _bricks;

    /// <summary>[filter, fragment, brick]. The paper's N: its largest entry along the bricks is the one picked.</summary>
    private readonly Parameter _preferences;
    private readonly BatchNorm1d _norm;

    public LegoConvLayer(LegoConv lego, Shape input)
        : base(nameof(LegoConvLayer))
    {
        _lego = lego;
        _bricks = NewKernel(lego.Bricks, input.Channels / lego.Fragments, lego.Taps.Size);

        // Dealing the bricks out evenly at the start leaves none unused.
        Tensor dealt = stack([.. Enumerable.Range(0, lego.Fragments).Select(_ => randperm(lego.Filters) % lego.Bricks)], 1);
        _preferences = nn.Parameter(OneHot(dealt) * PreferenceScale);
        _norm = BatchNorms.Create(lego.Filters);
        RegisterComponents();
    }

    public override Tensor forward(Tensor input) => _norm.call(SplitTransformMerge(input));

    public override Weights Export()
    {
        (Tensor scale, Tensor bias) = _norm.Fold();
        return new Weights
        {
            Kernel = ToKernel(_bricks),
            Picks = [.. _preferences.argmax(2).cpu().data<long>().Select(pick => (ushort)pick)],
            Scale = ToArray(scale),
            Bias = ToArray(bias),
        };
    }

    public override void Adopt(Weights weights, Tensor x)
    {
        _bricks.copy_(FromKernel(weights.Kernel, _bricks));
        _preferences.copy_(OneHot(tensor(weights.Picks.Select(pick => (long)pick).ToArray()).reshape(_lego.Filters, _lego.Fragments)) * PreferenceScale);
        _norm.Unfold(tensor(weights.Scale, device: x.device), tensor(weights.Bias, device: x.device), SplitTransformMerge(x));
    }

    private Tensor OneHot(Tensor picks) => nn.functional.one_hot(picks, _lego.Bricks).to_type(ScalarType.Float32);

    private Tensor SplitTransformMerge(Tensor x)
    {
        Tensor mask = OneHot(_preferences.argmax(2)) + (_preferences - _preferences.detach());
        Tensor transformed = Convolve(x.reshape(x.shape[0] * _lego.Fragments, -1, x.shape[2]), _bricks, _lego.Taps);
        return nn.functional.conv1d(transformed.reshape(x.shape[0], -1, transformed.shape[2]), mask.reshape(_lego.Filters, -1, 1));
    }
}
