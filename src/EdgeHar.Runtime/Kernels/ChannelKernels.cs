using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels;

/// <summary>The layers that only move channels.</summary>
internal static class ChannelKernels
{
    public static void Slice(Activations input, int firstChannel, Activations output)
    {
        for (int time = 0; time < output.Shape.Time; time++)
            input.Row(time).Slice(firstChannel, output.Shape.Channels).CopyTo(output.Row(time));
    }

    /// <summary>A transposition, from [time][channel] to [sensor][time].</summary>
    public static void SplitSensors(Activations input, Activations output)
    {
        (int steps, int channels) = input.Shape;
        Span<float> source = input.Span;
        Span<float> target = output.Span;
        for (int channel = 0; channel < channels; channel++)
        {
            for (int time = 0; time < steps; time++)
                target[(channel * steps) + time] = source[(time * channels) + channel];
        }
    }
}
