using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels.Binary;

internal delegate void BinaryRunner(in BinaryJob job);

/// <summary>Lays an XNOR convolution out for one instruction set's tiles, and holds the memory of its job.</summary>
internal sealed unsafe class VectorBinaryConv<TTile> : IKernel
    where TTile : struct, IBinaryTile
{
    private const int Group = BinaryJob.Group;

    private readonly ConvLayer _layer;
    private readonly Scratch _scratch;
    private readonly BinaryRunner _run;
    private readonly int _codesPerRow;
    private readonly int _codesPerFilter;
    private readonly AlignedArray<byte> _weights;
    private readonly AlignedArray<float> _thresholds;
    private readonly AlignedArray<float> _slope;
    private readonly AlignedArray<float> _offset;
    private BinaryJob _job;

    public VectorBinaryConv(ConvLayer layer, Scratch scratch, BinaryRunner run)
    {
        _layer = layer;
        _scratch = scratch;
        _run = run;
        _codesPerRow = ConvLayer.RoundUp(layer.Input.Shape.Channels, Group) / TTile.CodeBits;
        _codesPerFilter = ConvLayer.RoundUp(layer.Taps.Size * _codesPerRow, TTile.CodesPerTurn);

        // Packing looks one stride ahead, and a filter's last turn may read into one more row.
        long words = (long)(layer.PaddedRows(TTile.Rows) + layer.Taps.Stride + 1) * _codesPerRow;
        scratch.Reserve(TotalsWords + words);

        (float[] slope, float[] offset) = layer.FoldMismatches();
        _thresholds = LayOutThresholds();
        _slope = AlignedArray<float>.From(slope, PaddedFilters);
        _offset = AlignedArray<float>.From(offset, PaddedFilters);
        _weights = LayOutWeights();
        _job = Describe((int)words);
    }

    private static int CodesPerGroup => Group / TTile.CodeBits;

    /// <summary>The scratch holds a block's 16-bit totals, then the packed input.</summary>
    private static int TotalsWords => BinaryJob.BlockRows * TTile.Lanes / 2;

    private int PaddedFilters => ConvLayer.RoundUp(_layer.Operation.Filters, TTile.Lanes);

    public void Run()
    {
        // The scratch moves when a later layer needs more of it.
        _job.Totals = (ushort*)_scratch.Start;
        _job.Words = (int*)_scratch.Start + TotalsWords;
        _run(_job);

        // The job holds only addresses, which keep no array alive.
        GC.KeepAlive(this);
    }

    private BinaryJob Describe(int words) => new()
    {
        Input = _layer.Input.Start,
        InputRows = _layer.Input.Shape.Time,
        Channels = _layer.Input.Shape.Channels,
        Thresholds = _thresholds.Start,
        WordCount = words,
        WordsPerRow = _codesPerRow,
        PadLeft = _layer.Taps.PadLeft,
        Hop = _layer.Taps.Stride * _codesPerRow,
        Weights = _weights.Start,
        CodesPerFilter = _codesPerFilter,
        Slope = _slope.Start,
        Offset = _offset.Start,
        Shortcut = _layer.Shortcut is { } shortcut ? shortcut.Start : null,
        Floor = _layer.Floor,
        Output = _layer.Output.Start,
        OutputRows = _layer.Output.Shape.Time,
        Filters = _layer.Operation.Filters,
    };

    /// <summary>
    /// Filled up to a whole group with −∞, which packs whatever lies past a row as +1, like the weights there.
    /// </summary>
    private AlignedArray<float> LayOutThresholds()
    {
        int channels = _layer.Input.Shape.Channels;
        var thresholds = AlignedArray<float>.From(_layer.Weights.Threshold, ConvLayer.RoundUp(channels, Group));
        thresholds.Span[channels..].Fill(float.NegativeInfinity);
        return thresholds;
    }

    private AlignedArray<byte> LayOutWeights()
    {
        var weights = new AlignedArray<byte>(checked(PaddedFilters * _codesPerFilter));
        for (int filter = 0; filter < _layer.Operation.Filters; filter++)
        {
            (int tile, int lane) = Math.DivRem(filter, TTile.Lanes);
            int tileStart = tile * TTile.Lanes * _codesPerFilter;
            LayOutFilter(filter, weights.Span[(tileStart + lane)..]);
        }

        return weights;
    }

    /// <summary>Puts each sign where <see cref="IBinaryTile.Pack"/> puts that of its input channel.</summary>
    private void LayOutFilter(int filter, Span<byte> lane)
    {
        int channels = _layer.Input.Shape.Channels;
        for (int tap = 0; tap < _layer.Taps.Size; tap++)
        {
            int firstSign = (filter * _layer.Depth) + (tap * channels);
            for (int channel = 0; channel < channels; channel++)
            {
                int group = channel / Group;
                int code = (tap * _codesPerRow) + (group * CodesPerGroup) + (channel % CodesPerGroup);
                int bit = channel % Group / CodesPerGroup;
                int sign = _layer.Weights.IsNegative(firstSign + channel) ? 1 : 0;
                lane[code * TTile.Lanes] |= (byte)(sign << bit);
            }
        }

        // Only a tile of tables has turns that do not divide a group.
        for (int code = _layer.Taps.Size * _codesPerRow; code < _codesPerFilter; code++)
            lane[code * TTile.Lanes] = PairTables.NoEntry;
    }
}
