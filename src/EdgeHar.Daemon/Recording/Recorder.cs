using System.Globalization;
using System.Threading.Channels;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Recordings;

namespace EdgeHar.Daemon.Recording;

internal sealed record RecordingStatus(string Label, string Subject, double Seconds);

/// <summary>Saves labelled samples. The disk is written from another thread, so a slow card never holds up the samples.</summary>
internal sealed class Recorder(string folder, TimeProvider time, ILogger log)
{
    public const int MaxNameLength = 64;

    /// <summary>A forgotten recording must not fill the card that the alerts need. Two hours are about 50 MB.</summary>
    private const double MaxSeconds = 2 * 3600;

    private readonly Lock _lock = new();
    private Channel<LoggedSample>? _queue;
    private (string Label, string Subject) _names;
    private double _seconds;

    /// <summary>Completes when the last recording is on the disk.</summary>
    public Task Saved { get; private set; } = Task.CompletedTask;

    /// <summary>Why the last recording ended early, if it did.</summary>
    public string? Fault { get; private set; }

    public RecordingStatus? Status
    {
        get { lock (_lock) return _queue is null ? null : new(_names.Label, _names.Subject, Json.Round(_seconds)); }
    }

    /// <summary>Whether more than ten seconds of samples are waiting for the disk.</summary>
    public bool IsBehind => _queue?.Reader.Count > 1000;

    public static bool IsName(string? name) => !string.IsNullOrWhiteSpace(name) && name.Length <= MaxNameLength && !name.Any(char.IsControl);

    /// <summary>Starts a recording, or changes the names in the one that is running. Only letters and digits of the label reach the file's name.</summary>
    public void Start(string label, string subject, string? path = null)
    {
        lock (_lock)
        {
            if (Rename(label, subject))
                return;

            string stem = string.Create(CultureInfo.InvariantCulture, $"{time.GetUtcNow():yyyyMMdd-HHmmss}-{string.Concat(label.Where(char.IsAsciiLetterOrDigit))}");
            Channel<LoggedSample> queue = _queue = Channel.CreateBounded<LoggedSample>(1 << 16);
            (Fault, _seconds) = (null, 0);
            Saved = Saved.ContinueWith(_ => WriteAsync(queue, path, stem), TaskScheduler.Default).Unwrap();
        }
    }

    /// <summary>Returns whether a recording is running to take the new names.</summary>
    public bool Rename(string label, string subject)
    {
        lock (_lock)
        {
            _names = (label.Trim(), subject.Trim());
            return _queue is not null;
        }
    }

    public void Stop()
    {
        lock (_lock)
        {
            _queue?.Writer.Complete();
            _queue = null;
        }
    }

    public void Add(ReadOnlySpan<ImuSample> samples)
    {
        lock (_lock)
        {
            foreach (ImuSample sample in samples)
                _queue?.Writer.TryWrite(new LoggedSample(sample, _names.Label, _names.Subject));
        }
    }

    private async Task WriteAsync(Channel<LoggedSample> queue, string? path, string stem)
    {
        try
        {
            path ??= Enumerable.Range(1, 10_000).Select(take => Path.Combine(folder, take == 1 ? $"{stem}.csv" : $"{stem}-{take}.csv")).First(name => !File.Exists(name));
            using var writer = new RecordingWriter(path);
            await foreach ((ImuSample sample, string? label, string? subject) in queue.Reader.ReadAllAsync())
            {
                writer.Write(sample, label!, subject!);
                if ((_seconds = writer.Seconds) >= MaxSeconds)
                    throw new IOException("It reached the limit of two hours.");
            }

            log.Information("Recorded {Seconds:0} s to {Path}.", writer.Seconds, path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Error("{Fault}", Fault = $"The recording has stopped: {error.Message} What was saved is kept.");
            lock (_lock)
                _queue = _queue == queue ? null : _queue;
        }
    }
}
