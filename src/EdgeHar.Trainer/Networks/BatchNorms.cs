using TorchSharp.Modules;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Networks;

/// <summary>Converts between a batch norm and the y = scale · x + bias that it amounts to once trained.</summary>
internal static class BatchNorms
{
    private const double Epsilon = 1e-5;

    public static BatchNorm1d Create(int channels) => nn.BatchNorm1d(channels, Epsilon);

    public static (Tensor Scale, Tensor Bias) Fold(this BatchNorm1d norm)
    {
        Tensor scale = norm.weight / (norm.running_var! + Epsilon).sqrt();
        return (scale, norm.bias! - (scale * norm.running_mean!));
    }

    /// <summary>Sets the running statistics to those of <paramref name="x"/>, and returns the deviation.</summary>
    public static Tensor Observe(this BatchNorm1d norm, Tensor x)
    {
        norm.running_mean!.copy_(x.mean([0, 2]));
        norm.running_var!.copy_(x.var([0L, 2], unbiased: false));
        return (norm.running_var + Epsilon).sqrt();
    }

    public static void Unfold(this BatchNorm1d norm, Tensor scale, Tensor bias, Tensor x)
    {
        norm.weight.copy_(scale * norm.Observe(x));
        norm.bias!.copy_(bias + (scale * norm.running_mean!));
    }
}
