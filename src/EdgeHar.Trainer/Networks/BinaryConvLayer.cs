using EdgeHar.Runtime.Graphs;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Networks;

/// <summary>
/// XNOR-Net's block: batch norm, sign, binary convolution scaled by each filter's mean magnitude. The first norm
/// learns only a shift, so it folds into one threshold for each channel. Gradients pass straight through the signs.
/// </summary>
internal sealed class BinaryConvLayer : Layer
{
    private readonly Taps _taps;
    private readonly bool _stochastic;
    private readonly BatchNorm1d _centre;
    private readonly Parameter _latent;
    private readonly BatchNorm1d _norm;

    public BinaryConvLayer(BinaryConv conv, Shape input, bool stochastic)
        : base(nameof(BinaryConvLayer))
    {
        (_taps, _stochastic) = (conv.Taps, stochastic);
        (_centre, _latent, _norm) = (BatchNorms.Create(input.Channels), NewKernel(conv.Filters, input.Channels, conv.Taps.Size), BatchNorms.Create(conv.Filters));
        _centre.weight.requires_grad = false;
        RegisterComponents();
    }

    private Tensor Magnitude => _latent.detach().abs().mean([1, 2]);

    public override Tensor forward(Tensor input) => _norm.call(Products(input));

    public override Weights Export()
    {
        (Tensor gain, Tensor shift) = _centre.Fold();
        (Tensor scale, Tensor bias) = _norm.Fold();
        return new Weights { Signs = Weights.PackSigns(ToKernel(_latent)), Threshold = ToArray(-shift / gain), Scale = ToArray(scale * Magnitude), Bias = ToArray(bias) };
    }

    public override void Adopt(Weights weights, Tensor x)
    {
        // The file keeps only signs. Spreading the magnitudes lets some weights flip early in training and most never.
        _latent.copy_(FromKernel(weights.UnpackSigns((int)_latent.numel()), _latent) * (0.02 + (0.2 * rand_like(_latent))));
        Tensor deviation = _centre.Observe(x);
        _centre.bias!.copy_((_centre.running_mean! - tensor(weights.Threshold, device: x.device)) / deviation);
        _norm.Unfold(tensor(weights.Scale, device: x.device) / Magnitude, tensor(weights.Bias, device: x.device), Products(x));
    }

    private Tensor Products(Tensor input)
    {
        Tensor centred = _centre.call(input);

        // Against uniform noise the sign is +1 with probability clip((x + 1) / 2, 0, 1): stochastic binarisation.
        Tensor signs = Binarise(centred, _stochastic && training ? centred.detach() - ((rand_like(centred) * 2) - 1) : centred.detach());
        return Convolve(signs, Binarise(_latent, _latent.detach()) * Magnitude.reshape(-1, 1, 1), _taps, padding: 1);
    }

    /// <summary>Has the value of the sign of <paramref name="decider"/>, and the gradient of clip(x, −1, 1).</summary>
    private static Tensor Binarise(Tensor x, Tensor decider)
    {
        // Not hardtanh: in TorchSharp 0.107 that leaks a tensor on every call.
        Tensor clipped = x.clamp(-1, 1);
        using (no_grad())
            clipped.copy_(ones(1, device: x.device).copysign(decider));
        return clipped;
    }
}
