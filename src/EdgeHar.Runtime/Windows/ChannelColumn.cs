using System.Numerics;
using System.Runtime.CompilerServices;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Windows;

/// <summary>One channel's place in a model's time-major input, with what it can be made of and the ways to fill it.</summary>
internal readonly ref struct ChannelColumn(ImuWindow window, PackedWindow packed, WindowAxes axes, Span<float> first, int stride)
{
    private readonly Span<float> _values = first;

    public ImuWindow Window => window;

    public PackedWindow Packed => packed;

    public WindowAxes Axes => axes;

    public Vector3x4[] Acceleration => packed.Acceleration;

    public Vector3x4[] Turning => packed.Turning;

    public void Along(Vector3x4[] readings, Vector3 axis)
    {
        var direction = Vector3x4.Repeat(axis);
        var writer = new Writer(_values, stride);
        foreach (Vector3x4 four in readings)
            writer.Add(Vector3x4.Dot(four, direction));
    }

    /// <summary>The size of what does not lie along the axis.</summary>
    public void Off(Vector3x4[] readings, Vector3 axis)
    {
        var direction = Vector3x4.Repeat(axis);
        var writer = new Writer(_values, stride);
        foreach (Vector3x4 four in readings)
            writer.Add(Vector3x4.Cross(four, direction).Length());
    }

    public void OfSize(Vector3x4[] readings, Func<Vector4, Vector4> values)
    {
        var writer = new Writer(_values, stride);
        foreach (Vector3x4 four in readings)
            writer.Add(values(four.Length()));
    }

    /// <summary>Of acceleration, the window's mean stands for gravity.</summary>
    public void LessMean(Vector3[] readings, Vector3 axis)
    {
        Vector3 mean = Vectors.Mean(readings);
        Each(readings, reading => Vector3.Dot(reading - mean, axis));
    }

    public void Each<T>(T[] readings, Func<T, float> value)
    {
        for (int time = 0; time < readings.Length; time++)
            _values[time * stride] = value(readings[time]);
    }

    public void Fill(float value)
    {
        Span<float> values = _values;
        for (int at = 0, step = stride, end = window.Length * step; at < end; at += step)
            values[at] = value;
    }

    public void OfDescent(Func<Descent, float> value)
    {
        Descent descent = default;
        for (int time = 0; time < window.Length; time++)
        {
            descent = descent.After(lackingG: window.Missing[time] ? 0 : axes.RestingG - window.Acceleration[time].Length());
            _values[time * stride] = value(descent);
        }
    }

    public void OfJolt(JoltChannels jolt, JoltChannels.Channel channel)
    {
        for (int time = 0; time < window.Length; time++)
            _values[time * stride] = channel(jolt, time);
    }

    /// <summary>Writes down the column, and drops the lanes past its end.</summary>
    private ref struct Writer(Span<float> values, int stride)
    {
        private readonly Span<float> _values = values;
        private int _at;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector4 four)
        {
            Add(four.X);
            Add(four.Y);
            Add(four.Z);
            Add(four.W);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add(float value)
        {
            if ((uint)_at < (uint)_values.Length)
                _values[_at] = value;
            _at += stride;
        }
    }
}
