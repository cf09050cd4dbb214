using System.Numerics;
using System.Runtime.CompilerServices;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Signal;

/// <summary>
/// Turns samples at any rate, evenly spaced or not, into an even stream without aliasing. The line through the
/// input is averaged over the cells of a grid four times finer than the output, then low-passed and decimated.
/// Output starts at the first sample's time and trails the input by six output periods.
/// </summary>
public sealed class Resampler
{
    /// <summary>A longer silence, in seconds, is a gap: the output starts afresh after it.</summary>
    public const double MaxGap = 0.25;

    private const int Oversampling = 4;
    private const int HalfLength = 6 * Oversampling;
    private const int Length = (2 * HalfLength) + 1;

    // A Hamming-windowed sinc: flat to a quarter of the output rate, and at least 40 dB down from half of it.
    private static readonly Vector4[] Filter = DesignFilter(cutoff: 0.37 / Oversampling);

    // Reading the static field would check for its initialisation at every output.
    private readonly Vector4[] _filter = Filter;
    private readonly double _cellWidth;
    private readonly double _weightASecond;
    private readonly Action<ImuSample> _output;
    private readonly Action? _onGap;

    // The newest cells end before _slot. They move back to the start when an output leaves no room for the next.
    private readonly Axes[] _cells = new Axes[5 * Length];
    private Axes _partial;
    private Axes _last;

    /// <summary>NaN between runs.</summary>
    private double _lastTime = double.NaN;
    private double _origin;
    private double _cellEnd;
    private long _cell;
    private int _slot;
    private int _slotOfOutput;

    /// <summary>Creates a resampler.</summary>
    /// <param name="rateHz">The output rate.</param>
    /// <param name="output">Receives each even sample.</param>
    /// <param name="onGap">Called between two runs of output when the input has a gap, or steps back in time.</param>
    public Resampler(double rateHz, Action<ImuSample> output, Action? onGap = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rateHz);
        _cellWidth = 1 / (rateHz * Oversampling);
        _weightASecond = 0.5 / _cellWidth;
        _output = output;
        _onGap = onGap;
    }

    /// <summary>Takes one sample. One with the same time as the last, or an impossible one, is ignored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(in ImuSample sample)
    {
        if (sample.Time - _lastTime is > 0 and <= MaxGap)
            Integrate(sample);
        else if (sample.Time != _lastTime && ImuSample.IsPossibleTime(sample.Time))
            Start(sample);
    }

    /// <summary>Emits what is still held back, up to the last sample's time, and ends the run.</summary>
    public void Flush()
    {
        if (!double.IsNaN(_lastTime))
            Integrate(_last.At(_lastTime + ((HalfLength + 0.51) * _cellWidth)));
        _lastTime = double.NaN;
    }

    private void Start(in ImuSample sample)
    {
        if (!double.IsNaN(_lastTime))
        {
            Flush();
            _onGap?.Invoke();
        }

        _last = Axes.Of(sample);
        _lastTime = sample.Time;
        _origin = sample.Time;
        _cell = 0;
        _cellEnd = EndOf(_cell);
        _slot = HalfLength;
        _slotOfOutput = Length;

        // Before the first sample the signal is taken to have held still; that fills half of the first cell.
        Array.Fill(_cells, _last, 0, HalfLength);
        _partial = _last * new Vector4(0.5f);
    }

    /// <summary>Adds the straight line from the last reading to this one, and emits what that completes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Integrate(in ImuSample sample)
    {
        while (IntegrateUntilOutput(sample))
        {
            if (_slot + Oversampling > _cells.Length)
                MoveCellsBack();
            _slotOfOutput = _slot + Oversampling;
            Emit();
        }
    }

    /// <summary>Returns true where it stopped short of the sample. It calls nothing, so it need not save any register.</summary>
    private bool IntegrateUntilOutput(in ImuSample sample)
    {
        Axes to = Axes.Of(sample);
        (Axes from, double fromTime, Axes partial) = (_last, _lastTime, _partial);
        while (_cellEnd <= sample.Time)
        {
            double seconds = _cellEnd - fromTime;
            Axes atEnd = from.Plus(to - from, new Vector4((float)(seconds / (sample.Time - fromTime))));
            Axes cell = partial.Plus(from + atEnd, Weight(seconds));
            (from, fromTime, partial) = (atEnd, _cellEnd, default);
            if (CloseCell(cell))
            {
                (_last, _lastTime, _partial) = (from, fromTime, partial);
                return true;
            }
        }

        _partial = partial.Plus(from + to, Weight(sample.Time - fromTime));
        (_last, _lastTime) = (to, sample.Time);
        return false;
    }

    /// <summary>Of each end of a trapezoid that is this long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Weight(double seconds) => new((float)(seconds * _weightASecond));

    /// <summary>Returns true if an output is due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CloseCell(Axes cell)
    {
        _cells[_slot] = cell;
        _cellEnd = EndOf(++_cell);
        return ++_slot == _slotOfOutput;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double EndOf(long cell) => _origin + ((cell + 0.5) * _cellWidth);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private unsafe void Emit()
    {
        // Two sums take turns, so that neither waits for itself. The filter is symmetric, so each tap serves two cells.
        Axes even = default;
        Axes odd = default;
        fixed (Axes* oldest = &_cells[_slot - Length])
        fixed (Vector4* filter = &_filter[0])
        {
            Axes* early = oldest;
            Axes* late = oldest + Length - 4;
            for (Vector4* h = filter; early < late; early += 4, late -= 4, h += 4)
            {
                (Axes a, Axes b, Axes c, Axes d) = (early[0] + late[3], early[1] + late[2], early[2] + late[1], early[3] + late[0]);
                (even, odd) = (even.Plus(a, h[0]), odd.Plus(b, h[1]));
                (even, odd) = (even.Plus(c, h[2]), odd.Plus(d, h[3]));
            }

            even = (even + odd).Plus(*early, filter[HalfLength]);
        }

        long centre = _cell - 1 - HalfLength;
        _output(even.At(_origin + (centre * _cellWidth)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MoveCellsBack()
    {
        _cells.AsSpan(_slot - Length, Length).CopyTo(_cells);
        _slot = Length;
    }

    private static Vector4[] DesignFilter(double cutoff)
    {
        double Sinc(int n) => n == 0 ? 2 * cutoff : double.SinPi(2 * cutoff * n) / (Math.PI * n);
        static double Hamming(int n) => 0.54 + (0.46 * double.CosPi((double)n / HalfLength));

        double[] taps = [.. Enumerable.Range(-HalfLength, Length).Select(n => Sinc(n) * Hamming(n))];
        double sum = taps.Sum();
        return [.. taps.Select(tap => new Vector4((float)(tap / sum)))];
    }

    /// <summary>The unused fourth lanes let each half load and store as one vector.</summary>
    private readonly record struct Axes(Vector4 Acceleration, Vector4 Rotation)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Axes Of(in ImuSample sample) => new(sample.Acceleration.AsVector4(), sample.Rotation.AsVector4());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ImuSample At(double time) => new(time, Acceleration.AsVector3(), Rotation.AsVector3());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Axes operator +(Axes left, Axes right) =>
            new(left.Acceleration + right.Acceleration, left.Rotation + right.Rotation);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Axes operator *(Axes axes, Vector4 factor) =>
            new(axes.Acceleration * factor, axes.Rotation * factor);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Axes Plus(Axes axes, Vector4 factor) => new(
            Vector4.MultiplyAddEstimate(axes.Acceleration, factor, Acceleration),
            Vector4.MultiplyAddEstimate(axes.Rotation, factor, Rotation));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Axes operator -(Axes left, Axes right) =>
            new(left.Acceleration - right.Acceleration, left.Rotation - right.Rotation);
    }
}
