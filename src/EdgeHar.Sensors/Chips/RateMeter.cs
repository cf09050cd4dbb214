namespace EdgeHar.Sensors.Chips;

/// <summary>Samples a second over the last four seconds, updated twice a second.</summary>
internal sealed class RateMeter
{
    private const int Marks = 8;
    private const double SecondsBetweenMarks = 0.5;

    private readonly Queue<(double Time, long Count)> _marks = new(Marks + 1);
    private double _lastMark = double.NegativeInfinity;
    private long _count;

    /// <summary>0 until two seconds have been measured.</summary>
    public double RateHz { get; private set; }

    public void Restart()
    {
        _marks.Clear();
        (_lastMark, RateHz) = (double.NegativeInfinity, 0);
    }

    public void Count(int samples, double now)
    {
        _count += samples;
        if (now - _lastMark < SecondsBetweenMarks)
            return;

        _marks.Enqueue((_lastMark = now, _count));
        (double time, long count) = _marks.Count > Marks ? _marks.Dequeue() : _marks.Peek();
        RateHz = now - time >= 2 ? (_count - count) / (now - time) : 0;
    }
}
