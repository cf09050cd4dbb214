using EdgeHar.Daemon.Payloads;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Tests.Support;

/// <summary>The signal path with the shipped models, on a synthetic wearer whom a test directs act by act.</summary>
internal sealed class WatchedWearer : IDisposable
{
    private const int RateHz = 50;

    private readonly ModelSet _models = ModelSet.Load([]);
    private readonly SampleClock _clock = new();
    private readonly SignalPath _path;
    private readonly SyntheticWearer _wearer;
    private (Act Act, double Seconds) _next;
    private long _samples;

    public WatchedWearer(StillnessRules rules, float? fallProbability = null)
    {
        ModelSet models = fallProbability is { } same ? _models with { Fall = new Unswayed(_models.Fall, same) } : _models;
        Alerts = new AlertMachine(TimeSpan.FromSeconds(30), _clock);
        Pause = new Pause(Alerts, _clock);
        _wearer = new SyntheticWearer(Script());
        _path = new SignalPath(new Recognition(models, SyntheticWearer.Upright), Alerts, Pause, rules);
        _path.SecondPassed += Seconds.Add;
        Alerts.Changed += change => Events.Add($"{Payload.Name(change.Event.Cause)} {Payload.Name(change.Event.EventType)}");
    }

    public AlertMachine Alerts { get; }

    public Pause Pause { get; }

    /// <summary>Each as its cause and its type.</summary>
    public List<string> Events { get; } = [];

    public List<WearerSecond> Seconds { get; } = [];

    public void Does(Act act, double seconds) => Does(act, seconds, sample => sample);

    public void Does(Act act, double seconds, Func<ImuSample, ImuSample> alter)
    {
        // The script is asked for its next act half a sample after this one's last.
        _next = (act, seconds - (0.5 / RateHz));
        for (long end = _samples + (long)(seconds * RateHz); _samples < end; _samples++)
        {
            ImuSample sample = _wearer.At((double)_samples / RateHz).Value;
            _clock.AdvanceTo(sample.Time);
            _path.Push([alter(sample)]);
        }
    }

    public void Dispose() => _models.Dispose();

    private IEnumerable<(Act, double)> Script()
    {
        while (true)
            yield return _next;
    }

    /// <summary>A fall model that gives the same answer whenever it is asked.</summary>
    private sealed class Unswayed(Classifier like, float probability)
        : Classifier(like.Manifest with { OutputsProbabilities = true })
    {
        private readonly float[] _input = new float[like.Manifest.Window * like.Manifest.Channels.Count];
        private readonly float[] _answer = [1 - probability, probability];

        public override string Backend => "test";

        public override string Kernel => "test";

        private protected override Span<float> Input => _input;

        private protected override ReadOnlySpan<float> Run() => _answer;
    }
}
