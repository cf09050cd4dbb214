using EdgeHar.Runtime.Graphs;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Networks;

internal sealed class ConvLayer : Layer
{
    private readonly Taps _taps;
    private readonly Parameter _kernel;
    private readonly BatchNorm1d _norm;

    public ConvLayer(Conv conv, Shape input)
        : base(nameof(ConvLayer))
    {
        (_taps, _kernel, _norm) = (conv.Taps, NewKernel(conv.Filters, input.Channels, conv.Taps.Size), BatchNorms.Create(conv.Filters));
        RegisterComponents();
    }

    public override Tensor forward(Tensor input) => _norm.call(Convolve(input, _kernel, _taps));

    public override Weights Export()
    {
        (Tensor scale, Tensor bias) = _norm.Fold();
        return new Weights { Kernel = ToKernel(_kernel * scale.reshape(-1, 1, 1)), Bias = ToArray(bias) };
    }

    public override void Adopt(Weights weights, Tensor x)
    {
        _kernel.copy_(FromKernel(weights.Kernel, _kernel));
        _norm.Unfold(ones_like(_norm.weight), tensor(weights.Bias, device: x.device), Convolve(x, _kernel, _taps));
    }
}

internal sealed class NormLayer : Layer
{
    private readonly BatchNorm1d _norm;

    public NormLayer(Shape input)
        : base(nameof(NormLayer))
    {
        _norm = BatchNorms.Create(input.Channels);
        RegisterComponents();
    }

    public override Tensor forward(Tensor input) => _norm.call(input);

    public override Weights Export()
    {
        (Tensor scale, Tensor bias) = _norm.Fold();
        return new Weights { Scale = ToArray(scale), Bias = ToArray(bias) };
    }

    public override void Adopt(Weights weights, Tensor x) => _norm.Unfold(tensor(weights.Scale, device: x.device), tensor(weights.Bias, device: x.device), x);
}

internal sealed class DenseLayer : Layer
{
    private readonly Linear _linear;

    public DenseLayer(Dense dense, Shape input)
        : base(nameof(DenseLayer))
    {
        _linear = nn.Linear(input.Length, dense.Units);
        RegisterComponents();
    }

    public override Tensor forward(Tensor input) => _linear.call(input.transpose(1, 2).flatten(1)).unsqueeze(2);

    public override Weights Export() => new() { Kernel = ToArray(_linear.weight), Bias = ToArray(_linear.bias!) };

    public override void Adopt(Weights weights, Tensor x)
    {
        _linear.weight.copy_(tensor(weights.Kernel).reshape(_linear.weight.shape));
        _linear.bias!.copy_(tensor(weights.Bias));
    }
}
