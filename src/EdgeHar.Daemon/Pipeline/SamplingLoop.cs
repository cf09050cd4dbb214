using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Status;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Chips;

namespace EdgeHar.Daemon.Pipeline;

/// <summary>Reads the sensor on a thread of its own, and does nothing else that could make it wait.</summary>
internal sealed class SamplingLoop(SensorSource source, Settings settings, DeviceStatus status)
{
    /// <summary>Twenty seconds for a real sensor. A simulated clock is kept close to the pipeline instead, since countdowns run on it.</summary>
    public SampleQueue Queue { get; } = new(source.Chip is null ? 2048 : 128);

    public void Run(CancellationToken stopping)
    {
        using CancellationTokenRegistration unblock = stopping.Register(Queue.Close);
        using Imu imu = source.NewImu(settings);
        try
        {
            while (!stopping.IsCancellationRequested && !source.IsFinished())
            {
                ReadOnlySpan<ImuSample> samples = imu.Read();
                status.Sensor = imu.Health;
                status.Sampling.Beat();
                Queue.Put(samples, wait: source.Chip is not null);
            }
        }
        finally
        {
            Queue.Close();
        }
    }
}
