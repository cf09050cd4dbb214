using EdgeHar.Runtime.Graphs;
using TorchSharp;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Networks;

/// <summary>A graph node that learns. Tensors here are [batch, channel, time], as torch wants them.</summary>
internal abstract class Layer(string name) : nn.Module<Tensor, Tensor>(name)
{
    /// <summary>The weights as the engine runs them, with batch norms folded in.</summary>
    public abstract Weights Export();

    /// <summary>Takes over exported weights. Batch norms are unfolded around the statistics of <paramref name="x"/>, leaving the function as it was.</summary>
    public abstract void Adopt(Weights weights, Tensor x);

    protected static float[] ToArray(Tensor tensor) => tensor.detach().cpu().contiguous().data<float>().ToArray();

    /// <summary>From torch's [filter, channel, tap] to the engine's [filter][tap][channel].</summary>
    protected static float[] ToKernel(Tensor kernel) => ToArray(kernel.transpose(1, 2));

    protected static Tensor FromKernel(float[] values, Tensor like) =>
        tensor(values, device: like.device).reshape(like.shape[0], like.shape[2], like.shape[1]).transpose(1, 2);

    protected static Parameter NewKernel(int filters, int channels, int taps) =>
        nn.Parameter((rand(filters, channels, taps) * 2 - 1) / Math.Sqrt(channels * taps));

    protected static Tensor Convolve(Tensor x, Tensor kernel, Taps taps, double padding = 0) => padding == 0 && taps.PadLeft == taps.PadRight
        ? nn.functional.conv1d(x, kernel, null, stride: taps.Stride, padding: taps.PadLeft)
        : nn.functional.conv1d(nn.functional.pad(x, [taps.PadLeft, taps.PadRight], PaddingModes.Constant, padding), kernel, null, stride: taps.Stride);
}
