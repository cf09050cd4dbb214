using System.Numerics.Tensors;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels;

/// <summary>
/// A <see cref="BiLstm"/>. A step's input and the last step's output lie side by side, so that each gate of each unit
/// is one dot product.
/// </summary>
internal sealed class BiLstmKernel(BiLstm lstm, Weights weights, Activations input, Activations output) : IKernel
{
    private readonly float[] _seen = new float[input.Shape.Channels + lstm.Units];
    private readonly float[] _gates = new float[BiLstm.Gates * lstm.Units];
    private readonly float[] _cell = new float[lstm.Units];

    private Span<float> Hidden => _seen.AsSpan(input.Shape.Channels);

    public void Run()
    {
        int steps = input.Shape.Time;
        for (int direction = 0; direction < BiLstm.Directions; direction++)
        {
            Hidden.Clear();
            Array.Clear(_cell);
            for (int step = 0; step < steps; step++)
            {
                int time = direction == 0 ? step : steps - 1 - step;
                input.Row(time).CopyTo(_seen);
                SumGates(firstRow: direction * _gates.Length);
                Advance();
                Hidden.CopyTo(output.Row(time)[(direction * lstm.Units)..]);
            }
        }
    }

    private void SumGates(int firstRow)
    {
        for (int gate = 0; gate < _gates.Length; gate++)
        {
            int row = firstRow + gate;
            Span<float> kernel = weights.Kernel.AsSpan(row * _seen.Length, _seen.Length);
            _gates[gate] = TensorPrimitives.Dot(_seen, kernel) + weights.Bias[row];
        }
    }

    /// <summary>cell = σ(forget) · cell + σ(input) · tanh(candidate), and hidden = σ(output) · tanh(cell).</summary>
    private void Advance()
    {
        Span<float> admitted = Gate(0);
        Span<float> kept = Gate(1);
        Span<float> candidate = Gate(2);
        Span<float> shown = Gate(3);
        TensorPrimitives.Sigmoid(admitted, admitted);
        TensorPrimitives.Sigmoid(kept, kept);
        TensorPrimitives.Tanh(candidate, candidate);
        TensorPrimitives.Sigmoid(shown, shown);

        TensorPrimitives.Multiply(kept, _cell, _cell);
        TensorPrimitives.MultiplyAdd(admitted, candidate, _cell, _cell);
        TensorPrimitives.Tanh(_cell, Hidden);
        TensorPrimitives.Multiply(shown, Hidden, Hidden);
    }

    private Span<float> Gate(int index) => _gates.AsSpan(index * lstm.Units, lstm.Units);
}
