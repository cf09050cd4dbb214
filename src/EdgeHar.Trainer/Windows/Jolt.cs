using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Windows;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Windows;

/// <summary>How hard a jolt was, how far the posture turned across it, and whether the wearer was still after it.</summary>
internal readonly record struct Jolt(float StrengthG, float TurnDegrees, bool EndsAtRest)
{
    private const float MostRestingScatterG = 0.05f;

    /// <summary>The share of the last second that must have been recorded, since a filled gap looks still too.</summary>
    private const double LeastShareSeen = 0.6;

    /// <summary>The jolt of the window that begins at <paramref name="start"/>, which it reads into the one given.</summary>
    public static Jolt In(ImuRecording recording, int start, ImuWindow window)
    {
        recording.CopyTo(window, start);
        window.FillGaps();
        int index = new FallGate(window.Length, recording.RateHz).JoltIndex;
        float strengthG = window.Acceleration[index].Length();
        return new Jolt(strengthG, JoltPostures.In(window).TurnDegrees, RestsInLastSecond(window, recording.RateHz));
    }

    private static bool RestsInLastSecond(ImuWindow window, double rateHz)
    {
        int second = Math.Min((int)rateHz, window.Length);
        int start = window.Length - second;
        bool isSeen = !window.Missing[start + (int)(LeastShareSeen * second)];
        return isSeen && Vectors.Scatter(window.Acceleration.AsSpan(start)) < MostRestingScatterG;
    }
}
