using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Runtime.Kernels.Common;

/// <summary>Time-major activations.</summary>
internal sealed unsafe class Activations(AlignedArray<float> buffer, Shape shape)
{
    /// <summary>Floats past the end that a kernel may read or overwrite, and must ignore.</summary>
    public const int Slack = 64;

    public Shape Shape => shape;

    public float* Start => buffer.Start;

    public Span<float> Span => new(buffer.Start, shape.Length);

    public Span<float> Row(int time) => Span.Slice(time * shape.Channels, shape.Channels);

    public static Activations Create(Shape shape) => new(new AlignedArray<float>(shape.Length + Slack), shape);
}
