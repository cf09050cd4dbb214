using System.Runtime.CompilerServices;
using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels.Floats;

/// <summary>
/// x64: rows a to d × two vectors of filters, with each input broadcast from memory. Eight independent sums cover the
/// latency of two FMA units.
/// </summary>
internal readonly unsafe struct BroadcastTile<T> : IFloatTile
    where T : struct, IFloats<T>
{
    public static int Lanes => 2 * T.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Compute(in FloatJob job)
    {
        nint hop = job.Hop;
        nint hop2 = 2 * hop;
        nint hop3 = 3 * hop;
        for (nint row = 0; row < job.Rows; row += ConvLayer.TileRows)
        {
            // Every row starts from the biases.
            float* weights = job.Weights;
            var a = Row.Load(weights);
            Row b = a;
            Row c = a;
            Row d = a;
            float* input = job.Input + (row * hop);
            float* end = input + job.Depth;
            do
            {
                var first = Row.Load(weights + Lanes);
                a.Add(first, input[0]);
                b.Add(first, input[hop]);
                c.Add(first, input[hop2]);
                d.Add(first, input[hop3]);

                var second = Row.Load(weights + (2 * Lanes));
                a.Add(second, input[1]);
                b.Add(second, input[hop + 1]);
                c.Add(second, input[hop2 + 1]);
                d.Add(second, input[hop3 + 1]);
                weights += 2 * Lanes;
                input += 2;
            }
            while (input < end);

            a.Store(job, row);
            b.Store(job, row + 1);
            c.Store(job, row + 2);
            d.Store(job, row + 3);
        }
    }

    private struct Row
    {
        private T _low;
        private T _high;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row Load(float* source) => new() { _low = T.Load(source), _high = T.Load(source + T.Count) };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in Row weights, float input)
        {
            T inputs = T.Broadcast(input);
            _low.AddProduct(weights._low, inputs);
            _high.AddProduct(weights._high, inputs);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(in FloatJob job, nint row)
        {
            nint at = row * job.Stride;
            T low = _low;
            T high = _high;
            if (job.Shortcut is not null)
            {
                low += T.Load(job.Shortcut + at);
                high += T.Load(job.Shortcut + at + T.Count);
            }

            T floor = T.Broadcast(job.Floor);
            float* output = job.Output + at;
            T.Max(low, floor).Store(output);
            T.Max(high, floor).Store(output + T.Count);
        }
    }
}
