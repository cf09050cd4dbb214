using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EdgeHar.Runtime.Kernels.Common;
using static System.Runtime.Intrinsics.Arm.AdvSimd.Arm64;

namespace EdgeHar.Runtime.Kernels.Floats;

/// <summary>
/// Rows a to d × four vectors of filters. fmla by element needs no broadcast, so one load brings four inputs.
/// </summary>
internal readonly unsafe struct NeonFloatTile : IFloatTile
{
    public static int Lanes => 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Compute(in FloatJob job)
    {
        // In bytes, so that each load takes its offset from a register as it is.
        nint hop = job.Hop * sizeof(float);
        nint hop2 = 2 * hop;
        nint hop3 = 3 * hop;
        nint stride = job.Stride;
        var floor = Vector128.Create(job.Floor);
        float* firstInput = job.Input;
        float* output = job.Output;
        nint toLastPair = job.Depth - 2;
        for (nint rows = job.Rows; rows > 0; rows -= ConvLayer.TileRows)
        {
            float* weights = job.Weights;
            var tile = new Tile(biases: Row.Load(weights, 0));
            float* input = firstInput;
            float* lastPair = input + toLastPair;
            while (input < lastPair)
            {
                // Weights are loaded a step early, which an in-order core cannot do for itself.
                var inputs = Row.Gather((byte*)input, hop, hop2, hop3);
                var even = Row.Load(weights, 1);
                var odd = Row.Load(weights, 2);
                tile.Add(even, inputs, lane: 0);
                even = Row.Load(weights, 3);
                tile.Add(odd, inputs, lane: 1);
                odd = Row.Load(weights, 4);
                tile.Add(even, inputs, lane: 2);
                tile.Add(odd, inputs, lane: 3);
                weights += 4 * Lanes;
                input += 4;
            }

            if (input == lastPair)
            {
                var inputs = Row.Gather((byte*)input, hop, hop2, hop3);
                tile.Add(Row.Load(weights, 1), inputs, lane: 0);
                tile.Add(Row.Load(weights, 2), inputs, lane: 1);
            }

            if (job.Shortcut is not null)
                tile.AddShortcut(job.Shortcut + (output - job.Output), stride);
            output = tile.Store(output, stride, floor);
            firstInput = (float*)((byte*)firstInput + (ConvLayer.TileRows * hop));
        }
    }

    /// <summary>The sums so far, in 16 of the 32 registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Tile(Row biases)
    {
        private Row _a = biases;
        private Row _b = biases;
        private Row _c = biases;
        private Row _d = biases;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Row filters, Row inputs, [ConstantExpected(Max = 3)] byte lane)
        {
            _a.AddProduct(filters, inputs.V0, lane);
            _b.AddProduct(filters, inputs.V1, lane);
            _c.AddProduct(filters, inputs.V2, lane);
            _d.AddProduct(filters, inputs.V3, lane);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddShortcut(float* shortcut, nint stride)
        {
            _a.Add(Row.Load(shortcut, 0));
            _b.Add(Row.Load(shortcut + stride, 0));
            _c.Add(Row.Load(shortcut + (2 * stride), 0));
            _d.Add(Row.Load(shortcut + (3 * stride), 0));
        }

        /// <summary>Returns where the next tile goes.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public float* Store(float* output, nint stride, Vector128<float> floor)
        {
            _a.Store(output, floor);
            _b.Store(output += stride, floor);
            _c.Store(output += stride, floor);
            _d.Store(output += stride, floor);
            return output + stride;
        }
    }

    /// <summary>Four registers. With <see cref="Quad{T}"/> for rows, the compiler keeps a tile in memory.</summary>
    private struct Row
    {
        public Vector128<float> V0;
        public Vector128<float> V1;
        public Vector128<float> V2;
        public Vector128<float> V3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row Load(float* rows, nint row) => new()
        {
            V0 = Vector128.Load(rows + (row * 16)),
            V1 = Vector128.Load(rows + (row * 16) + 4),
            V2 = Vector128.Load(rows + (row * 16) + 8),
            V3 = Vector128.Load(rows + (row * 16) + 12),
        };

        /// <summary>The next four inputs of each time step.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row Gather(byte* input, nint hop, nint hop2, nint hop3) => new()
        {
            V0 = Vector128.Load((float*)input),
            V1 = Vector128.Load((float*)(input + hop)),
            V2 = Vector128.Load((float*)(input + hop2)),
            V3 = Vector128.Load((float*)(input + hop3)),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddProduct(Row filters, Vector128<float> inputs, [ConstantExpected(Max = 3)] byte lane)
        {
            V0 = FusedMultiplyAddBySelectedScalar(V0, filters.V0, inputs, lane);
            V1 = FusedMultiplyAddBySelectedScalar(V1, filters.V1, inputs, lane);
            V2 = FusedMultiplyAddBySelectedScalar(V2, filters.V2, inputs, lane);
            V3 = FusedMultiplyAddBySelectedScalar(V3, filters.V3, inputs, lane);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Row other)
        {
            V0 += other.V0;
            V1 += other.V1;
            V2 += other.V2;
            V3 += other.V3;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(float* output, Vector128<float> floor)
        {
            V0 = Vector128.MaxNative(V0, floor);
            V1 = Vector128.MaxNative(V1, floor);
            V2 = Vector128.MaxNative(V2, floor);
            V3 = Vector128.MaxNative(V3, floor);
            V0.Store(output);
            V1.Store(output + 4);
            V2.Store(output + 8);
            V3.Store(output + 12);
        }
    }
}
