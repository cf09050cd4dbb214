using System.Diagnostics;

namespace EdgeHar.Trainer.Training;

/// <summary>Progress with the time left: redrawn in place on a terminal, and one line an epoch in a log.</summary>
internal sealed class ProgressBar(TextWriter log, int epochs, int firstEpoch)
{
    private const int Width = 24;

    private readonly bool _live = log == Console.Error && !Console.IsErrorRedirected;
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>Shows <paramref name="done"/> epochs, with their fraction.</summary>
    public void Advance(double done)
    {
        if (_live)
            log.Write($"\r{Bar(done)}");
    }

    public void FinishEpoch(int done, EpochResult result) =>
        log.WriteLine($"{(_live ? "\r" : "")}{Bar(done)}  loss {result.Loss:0.000}{(float.IsNaN(result.ValidationAccuracy) ? "" : $"  validation {result.ValidationAccuracy:0.0%}")}");

    private string Bar(double done)
    {
        TimeSpan left = _clock.Elapsed * ((epochs - done) / (done - firstEpoch));
        return $"[{new string('#', (int)(Width * done / epochs)).PadRight(Width, '.')}] epoch {Math.Ceiling(done),3}/{epochs}  {(int)left.TotalMinutes}:{left.Seconds:00} left";
    }
}
