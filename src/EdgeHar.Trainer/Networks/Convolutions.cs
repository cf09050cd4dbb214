using EdgeHar.Runtime.Graphs;
using TorchSharp;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Networks;

/// <summary>
/// Convolution and pooling along time, on [batch, time, channel]. libtorch gets channels-last images one pixel high:
/// its channel-first convolutions are slower, and on AMD Zen 5 return wrong input gradients for some filter counts.
/// </summary>
internal static class Convolutions
{
    private const int TimeAxis = 1;
    private const int ChannelAxis = 2;

    /// <summary>Pads with zeros. The kernel is [filter, tap, channel], as the engine keeps it.</summary>
    public static Tensor Convolve(this Tensor x, Tensor kernel, Taps taps, Tensor? bias = null)
    {
        if (taps.Size == 1)
            return nn.functional.linear(EveryNthStep(x, taps.Stride), kernel.squeeze(1), bias);

        // With one channel libtorch cannot tell the layout from the strides, and gets the input's gradient wrong.
        if (x.shape[ChannelAxis] == 1)
        {
            Tensor padded = Pad(x, taps.PadLeft, taps.PadRight).squeeze(ChannelAxis);
            return nn.functional.linear(padded.unfold(TimeAxis, taps.Size, taps.Stride), kernel.flatten(1), bias);
        }

        // libtorch pads both ends alike, so what one end needs beyond that is added first.
        int bothEnds = Math.Min(taps.PadLeft, taps.PadRight);
        if (taps.PadLeft != taps.PadRight)
            x = Pad(x, taps.PadLeft - bothEnds, taps.PadRight - bothEnds);

        long[] strides = [1, taps.Stride];
        long[] padding = [0, bothEnds];
        return FromImage(nn.functional.conv2d(ToImage(x), ToImage(kernel), bias, strides, padding));
    }

    /// <summary>
    /// Over [batch, sensor, time, channel], which keeps its size by padding with zeros. The kernel is
    /// [filter, sensor, tap, channel], and odd along both axes.
    /// </summary>
    public static Tensor ConvolveAcrossSensors(this Tensor x, Tensor kernel)
    {
        Tensor image = x.contiguous().permute(0, 3, 1, 2);
        Tensor filters = kernel.contiguous().permute(0, 3, 1, 2);
        long[] padding = [kernel.shape[1] / 2, kernel.shape[2] / 2];
        return nn.functional.conv2d(image, filters, padding: padding).permute(0, 2, 3, 1);
    }

    public static Tensor MaxPool(this Tensor x, int size)
    {
        long[] extent = [1, size];
        return FromImage(nn.functional.max_pool2d(ToImage(x), extent, extent));
    }

    /// <summary>Averages down to <paramref name="steps"/> time steps.</summary>
    public static Tensor AveragePool(this Tensor x, int steps) =>
        FromImage(nn.functional.adaptive_avg_pool2d(ToImage(x), [1L, steps]));

    private static Tensor Pad(Tensor x, int before, int after) =>
        nn.functional.pad(x, [0, 0, before, after], PaddingModes.Constant);

    private static Tensor EveryNthStep(Tensor x, int stride) => x.slice(TimeAxis, 0, x.shape[TimeAxis], stride);

    /// <summary>A view as [batch, channel, 1, time] whose channels still lie side by side in memory.</summary>
    private static Tensor ToImage(Tensor x) => x.contiguous().unsqueeze(1).permute(0, 3, 1, 2);

    private static Tensor FromImage(Tensor image) => image.permute(0, 2, 3, 1).squeeze(1);
}
