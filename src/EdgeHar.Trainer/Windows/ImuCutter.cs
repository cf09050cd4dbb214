using System.Numerics;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Windows;

/// <summary>Cuts one IMU's data with the device's own resampling and channel code.</summary>
internal sealed class ImuCutter : WindowCutter
{
    private readonly ImuChannels _channels;
    private readonly ImuWindow _readings;

    public ImuCutter(ModelManifest manifest, Dataset data)
        : base(manifest)
    {
        RequireChannels(manifest, data, ImuChannels.Knows);
        _channels = new ImuChannels(manifest.Channels, manifest.Window);
        _readings = new ImuWindow(manifest.Window);
    }

    /// <summary>What the device is taken to know as upright when a window is cut as recorded.</summary>
    public Func<ImuRecording, Vector3?> Upright { get; init; } = recording => recording.Upright;

    protected override void CutAsRecorded(Recording recording, int start, Span<float> window)
    {
        var imu = (ImuRecording)recording;
        imu.CopyTo(_readings, start);
        _channels.Compute(_readings, Upright(imu), window);
    }

    protected override void CutVaried(
        Example example, int start, Augmentation augmentation, Random random, Span<float> window)
    {
        var recording = (ImuRecording)example.Recording;
        var variation = Variation.Draw(augmentation, example, random);
        Reread(recording, start, variation, random);
        _channels.Compute(_readings, variation.Upright, window);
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
        variation.Flaws.Resample(recording.SourceAround(from, seconds, rate), rate, random, sample =>
        {
            if (sample.Time >= from && count < _readings.Length)
                _readings.Set(count++, sample.Acceleration, sample.Rotation);
        });

        // A recording barely longer than the window runs out when it is played faster.
        int newest = Math.Max(count - 1, 0);
        for (int time = count; time < _readings.Length; time++)
            _readings.Set(time, _readings.Acceleration[newest], _readings.Rotation[newest]);
    }
}
