using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Runtime.Kernels.Floats;

/// <summary>
/// Split, transform, merge: each fragment of the channels is convolved with the bricks once, and a filter's
/// output is the sum of the results it picks. The work is that of the bricks, not of the filters.
/// </summary>
internal sealed unsafe class LegoKernel : IKernel
{
    private readonly ConvLayer _layer;
    private readonly Activations _fragment;
    private readonly Activations _transformed;
    private readonly Activations _merged;
    private readonly IKernel _transform;

    /// <summary>[fragment][filter].</summary>
    private readonly AlignedArray<ushort> _picks;

    public LegoKernel(ConvLayer layer, Func<ConvLayer, IKernel> prepare)
    {
        var lego = (LegoConv)layer.Operation;
        _layer = layer;
        _fragment = Activations.Create(layer.Input.Shape with { Channels = layer.Input.Shape.Channels / lego.Fragments });
        _transformed = Activations.Create(layer.Output.Shape with { Channels = lego.Bricks });
        _merged = Activations.Create(layer.Output.Shape);
        var bricks = new Weights { Kernel = layer.Weights.Kernel, Bias = new float[lego.Bricks] };
        _transform = prepare(new ConvLayer(new Conv(lego.Bricks, lego.Taps), bricks, _fragment, _transformed, null, false));
        _picks = new AlignedArray<ushort>(layer.Weights.Picks.Length);
        for (int pick = 0; pick < _picks.Length; pick++)
            _picks.Span[(pick % lego.Fragments * lego.Filters) + (pick / lego.Fragments)] = layer.Weights.Picks[pick];
    }

    public void Run()
    {
        int width = _fragment.Shape.Channels, filters = _merged.Shape.Channels;
        _merged.Span.Clear();
        for (int fragment = 0; fragment * width < _layer.Input.Shape.Channels; fragment++)
        {
            for (int time = 0; time < _fragment.Shape.Time; time++)
                _layer.Input.Row(time).Slice(fragment * width, width).CopyTo(_fragment.Row(time));
            _transform.Run();
            Merge(_picks.Start + (fragment * filters), filters);
        }

        Span<float> output = _layer.Output.Span;
        for (int time = 0; time < _merged.Shape.Time; time++)
            TensorPrimitives.MultiplyAddEstimate(_merged.Row(time), _layer.Weights.Scale, _layer.Weights.Bias, _layer.Output.Row(time));
        if (_layer.Shortcut is { } shortcut)
            TensorPrimitives.Add(output, shortcut.Span, output);
        if (_layer.Relu)
            TensorPrimitives.Max(output, 0, output);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Merge(ushort* picks, nint filters)
    {
        float* results = _transformed.Start, sums = _merged.Start;
        for (int rows = _merged.Shape.Time; rows > 0; rows--, results += _transformed.Shape.Channels, sums += filters)
        {
            for (nint filter = 0; filter < filters; filter++)
                sums[filter] += results[picks[filter]];
        }
    }
}
