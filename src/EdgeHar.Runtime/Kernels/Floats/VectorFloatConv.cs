using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace EdgeHar.Runtime.Kernels.Floats;

/// <summary>
/// A float convolution with one filter in each vector lane. Activations are time-major, so what a filter
/// sees is one contiguous run and needs no im2col. Sums are taken in the reference kernel's order.
/// </summary>
internal sealed unsafe class VectorFloatConv<TSums> : IKernel
    where TSums : unmanaged, ISums<TSums>
{
    private const int Rows = ConvLayer.TileRows;
    private const int Unroll = 2;

    private readonly ConvLayer _layer;
    private readonly Scratch _scratch;
    private readonly int _depth;
    private readonly int _paddedLength;

    /// <summary>[tile][bias, then each of depth][lane].</summary>
    private readonly AlignedArray<float> _weights;

    /// <summary>Takes a tile that overhangs the output.</summary>
    private readonly AlignedArray<float> _edge = new(Rows * Lanes);

    public VectorFloatConv(ConvLayer layer, Scratch scratch)
    {
        (_layer, _scratch) = (layer, scratch);
        _depth = ConvLayer.RoundUp(layer.Depth, Unroll);
        long paddedLength = ((long)layer.PaddedRows(Rows) * layer.Input.Shape.Channels) + Unroll;
        scratch.Reserve(paddedLength);
        _paddedLength = (int)paddedLength;

        _weights = new AlignedArray<float>(ConvLayer.RoundUp(layer.Operation.Filters, Lanes) * (1 + _depth));
        for (int filter = 0; filter < layer.Operation.Filters; filter++)
        {
            Span<float> lane = _weights.Span[((filter / Lanes * Lanes * (1 + _depth)) + (filter % Lanes))..];
            lane[0] = layer.Weights.Bias[filter];
            for (int i = 0; i < layer.Depth; i++)
                lane[(1 + i) * Lanes] = layer.Weights.Kernel[(filter * layer.Depth) + i];
        }
    }

    private static int Lanes => sizeof(TSums) / sizeof(float);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        ConvLayer layer = _layer;
        float* padded = Pad(), output = layer.Output.Start, shortcut = layer.Shortcut is { } tensor ? tensor.Start : null;
        (int time, int filters) = layer.Output.Shape;
        nint hop = layer.Taps.Stride * layer.Input.Shape.Channels, depth = _depth;
        float floor = layer.Floor;
        for (int filter = 0; filter < filters; filter += Lanes)
        {
            float* weights = _weights.Start + (filter * (1 + depth));
            for (int row = 0; row < time; row += Rows)
            {
                nint at = (row * filters) + filter;
                if (row + Rows <= time && filter + Lanes <= filters)
                {
                    Tile(padded + (row * hop), hop, weights, depth, shortcut is null ? null : shortcut + at, floor, output + at, filters);
                }
                else
                {
                    Tile(padded + (row * hop), hop, weights, depth, null, float.NegativeInfinity, _edge.Start, Lanes);
                    StoreEdge(row, filter);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile(float* x0, nint hop, float* weights, nint depth, float* shortcut, float floor, float* output, nint stride)
    {
        float* x1 = x0 + hop, x2 = x1 + hop, x3 = x2 + hop, end = x0 + depth;
        TSums sum0 = TSums.Load(weights), sum1 = sum0, sum2 = sum0, sum3 = sum0;
        do
        {
            TSums w = TSums.Load(weights + Lanes);
            sum0 = TSums.MultiplyAdd(sum0, w, x0);
            sum1 = TSums.MultiplyAdd(sum1, w, x1);
            sum2 = TSums.MultiplyAdd(sum2, w, x2);
            sum3 = TSums.MultiplyAdd(sum3, w, x3);
            w = TSums.Load(weights + (2 * Lanes));
            sum0 = TSums.MultiplyAdd(sum0, w, x0 + 1);
            sum1 = TSums.MultiplyAdd(sum1, w, x1 + 1);
            sum2 = TSums.MultiplyAdd(sum2, w, x2 + 1);
            sum3 = TSums.MultiplyAdd(sum3, w, x3 + 1);
            weights += Unroll * Lanes;
            x0 += Unroll;
            x1 += Unroll;
            x2 += Unroll;
            x3 += Unroll;
        }
        while (x0 < end);

        if (shortcut is not null)
        {
            sum0 = TSums.Add(sum0, TSums.Load(shortcut));
            sum1 = TSums.Add(sum1, TSums.Load(shortcut + stride));
            sum2 = TSums.Add(sum2, TSums.Load(shortcut + (2 * stride)));
            sum3 = TSums.Add(sum3, TSums.Load(shortcut + (3 * stride)));
        }

        TSums.Store(sum0, floor, output);
        TSums.Store(sum1, floor, output + stride);
        TSums.Store(sum2, floor, output + (2 * stride));
        TSums.Store(sum3, floor, output + (3 * stride));
    }

    private float* Pad()
    {
        var padded = new Span<float>(_scratch.Start, _paddedLength);
        int left = _layer.Taps.PadLeft * _layer.Input.Shape.Channels;
        padded[..left].Clear();
        _layer.Input.Span.CopyTo(padded[left..]);
        padded[(left + _layer.Input.Shape.Length)..].Clear();
        return (float*)_scratch.Start;
    }

    private void StoreEdge(int firstRow, int firstFilter)
    {
        (int time, int filters) = _layer.Output.Shape;
        int width = Math.Min(Lanes, filters - firstFilter);
        for (int row = firstRow; row < Math.Min(firstRow + Rows, time); row++)
        {
            Span<float> sums = _edge.Span.Slice((row - firstRow) * Lanes, width);
            if (_layer.Shortcut is { } shortcut)
                TensorPrimitives.Add(sums, shortcut.Row(row).Slice(firstFilter, width), sums);
            TensorPrimitives.Max(sums, _layer.Floor, _layer.Output.Row(row).Slice(firstFilter, width));
        }
    }
}
