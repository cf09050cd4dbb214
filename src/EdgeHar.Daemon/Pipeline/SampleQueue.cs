using EdgeHar.Sensors;

namespace EdgeHar.Daemon.Pipeline;

/// <summary>A bounded hand-over of samples between two threads, a batch at a time.</summary>
internal sealed class SampleQueue(int capacity)
{
    private readonly Queue<ImuSample> _samples = new(capacity);
    private bool _closed;

    public long Dropped { get; private set; }

    /// <summary>When the queue is full, a real sensor's oldest samples are dropped and counted; an emulated one can <paramref name="wait"/>.</summary>
    public void Put(ReadOnlySpan<ImuSample> samples, bool wait)
    {
        lock (_samples)
        {
            foreach (ImuSample sample in samples)
            {
                while (wait && !_closed && _samples.Count == capacity)
                {
                    Monitor.PulseAll(_samples);
                    Monitor.Wait(_samples);
                }

                if (_samples.Count == capacity && _samples.TryDequeue(out _))
                    Dropped++;
                _samples.Enqueue(sample);
            }

            // Waking the reader for each of a BNO055's single samples would cost more than the inference.
            if (_samples.Count >= 15)
                Monitor.PulseAll(_samples);
        }
    }

    /// <summary>Waits up to <paramref name="timeout"/> for samples. Returns −1 once the queue is closed and empty.</summary>
    public int Take(Span<ImuSample> samples, TimeSpan timeout)
    {
        lock (_samples)
        {
            if (_samples.Count == 0 && !_closed)
                Monitor.Wait(_samples, timeout);
            int count = 0;
            while (count < samples.Length && _samples.TryDequeue(out ImuSample sample))
                samples[count++] = sample;
            Monitor.PulseAll(_samples);
            return count == 0 && _closed ? -1 : count;
        }
    }

    public void Close()
    {
        lock (_samples)
        {
            _closed = true;
            Monitor.PulseAll(_samples);
        }
    }
}
