using System.Numerics;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Signal;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Windows;

/// <summary>Cuts one IMU's data with the device's own resampling and channel code.</summary>
internal sealed class ImuCutter : WindowCutter
{
    /// <summary>Output periods read beyond each end of a window, for the resampler's filter to settle.</summary>
    private const int MarginPeriods = 8;

    private readonly ImuChannels _channels;
    private readonly ImuWindow _readings;
    private readonly bool _isFallModel;
    private readonly RunUp _runUp;

    public ImuCutter(ModelManifest manifest, Dataset data)
        : base(manifest)
    {
        RequireChannels(manifest, data, ImuChannels.Knows);
        _channels = new ImuChannels(manifest.Channels);
        _readings = new ImuWindow(manifest.Window);
        _isFallModel = manifest.Task == ModelTask.Fall;
        _runUp = new RunUp(data);
    }

    /// <summary>What the device is taken to know as upright when a window is cut as recorded.</summary>
    public Func<ImuRecording, Vector3?> Upright { get; init; } = recording => recording.Upright;

    protected override void CutAsRecorded(Recording recording, int start, Span<float> window)
    {
        var imu = (ImuRecording)recording;
        for (int time = 0; time < _readings.Length; time++)
            _readings.Set(time, imu.Acceleration[start + time], imu.Rotation[start + time]);
        _channels.Compute(_readings, Upright(imu), window);
    }

    protected override void CutVaried(
        Example example, int start, Augmentation augmentation, Random random, Span<float> window)
    {
        var recording = (ImuRecording)example.Recording;
        var variation = Variation.Draw(augmentation, example, random);
        Reread(recording, start, variation, random);
        if (_isFallModel)
            VaryTheJolt(isFall: example.Label == ModelManifest.FallLabel, recording, random);
        _channels.Compute(_readings, variation.Upright, window);
    }

    private static int IndexAt(ImuSample[] samples, double time)
    {
        int found = samples.AsSpan().BinarySearch(new AtTime(time));
        return Math.Min(found < 0 ? ~found : found, samples.Length - 1);
    }

    private void VaryTheJolt(bool isFall, ImuRecording recording, Random random)
    {
        double rateHz = recording.RateHz;
        _runUp.ApplyAtTimes(_readings, recording, random);
        Cushion.ApplyAtTimes(_readings, isFall, rateHz, random);
        if (!isFall)
            TurnedBelt.ApplyAtTimes(_readings, rateHz, random);
        Dropouts.Apply(_readings, rateHz, random);
    }

    /// <summary>Resamples the source around the window's middle as the variation's sensor would have read it.</summary>
    private void Reread(ImuRecording recording, int start, Variation variation, Random random)
    {
        ImuSample[] source = recording.Source;
        double rate = recording.RateHz / variation.Pace;
        double seconds = _readings.Length / rate;
        double middle = source[0].Time + ((start + (_readings.Length / 2.0)) / recording.RateHz);
        double from = Math.Min(middle - (seconds / 2), source[^1].Time - seconds);

        int count = 0;
        var resampler = new Resampler(rate, sample =>
        {
            if (sample.Time >= from && count < _readings.Length)
                _readings.Set(count++, sample.Acceleration, sample.Rotation);
        });
        int first = IndexAt(source, from - (MarginPeriods / rate));
        int last = IndexAt(source, from + seconds + (MarginPeriods / rate));
        variation.Flaws.Apply(source.AsSpan(first..(last + 1)), random, sample => resampler.Push(sample));
        resampler.Flush();

        // A recording barely longer than the window runs out when it is played faster.
        int newest = Math.Max(count - 1, 0);
        for (int time = count; time < _readings.Length; time++)
            _readings.Set(time, _readings.Acceleration[newest], _readings.Rotation[newest]);
    }

    private readonly record struct AtTime(double Time) : IComparable<ImuSample>
    {
        public int CompareTo(ImuSample other) => Time.CompareTo(other.Time);
    }
}
