using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Falls;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>Reports each fall once, whether it is found as its samples pass, or when a <see cref="Stretch"/> is judged again.</summary>
/// <param name="recognition">Has the live falls.</param>
/// <param name="alerts">Hears of a fall that was none.</param>
/// <param name="reportFall">Takes the time of a jolt, and returns the id of any incident that it began.</param>
/// <param name="reportNearMiss">Takes a near miss.</param>
internal sealed class FallReporter(Recognition recognition, AlertMachine alerts, Func<double, string?> reportFall, Action reportNearMiss)
{
    private const double SameFallSeconds = 10;
    private const int MostKnown = 100;

    private readonly List<KnownFall> _known = [];
    private double _lastNearMiss = double.NegativeInfinity;

    /// <summary>The live pipeline tells its own falls apart already.</summary>
    public void TakeLive(Detection fall)
    {
        if (!_known.Exists(known => known.IsFromReview && known.IsAt(fall.JoltTime)))
            Report(fall, isFromReview: false);
    }

    public void TakeNearMiss(double time)
    {
        _lastNearMiss = time;
        reportNearMiss();
    }

    public void Review(Stretch stretch)
    {
        if (stretch.Samples is [])
            return;

        (List<Detection> falls, bool hasNearMiss) = Judge(stretch);
        foreach (Detection fall in falls.Where(fall => stretch.BearsOn(fall.JoltTime)))
        {
            if (!_known.Exists(known => known.IsAt(fall.JoltTime)))
                Report(fall, isFromReview: true);
        }

        if (hasNearMiss && _lastNearMiss < stretch.Samples[0].Time)
            TakeNearMiss(stretch.To);

        // Any doubt leaves a countdown running.
        if (falls is [] && !hasNearMiss)
            WithdrawFallsIn(stretch);
    }

    private (List<Detection> Falls, bool HasNearMiss) Judge(Stretch stretch)
    {
        List<Detection> falls = [];
        bool hasNearMiss = false;
        FallPipeline pipeline = recognition.Falls.Fresh();
        pipeline.Fall += falls.Add;
        pipeline.NearMiss += () => hasNearMiss = true;

        foreach (ImuSample sample in new SignalConditioner(recognition.Calibration).Condition(stretch.Samples))
            pipeline.Push(sample);

        if (stretch.EndsInSilence)
            pipeline.BeginSilence();
        return (falls, hasNearMiss);
    }

    private void WithdrawFallsIn(Stretch stretch)
    {
        foreach (KnownFall disproved in _known.FindAll(known => stretch.BearsOn(known.JoltTime) && stretch.IsWholeAfter(known.JoltTime)))
        {
            _known.Remove(disproved);
            if (disproved.IncidentId is { } id)
                alerts.Apply(new Input.NoFall(id));
        }
    }

    /// <summary>A countdown that stands for two falls must not end because the first was none.</summary>
    private void Report(Detection fall, bool isFromReview)
    {
        if (_known.Count == MostKnown)
            _known.RemoveAt(0);
        _known.ForEach(earlier => earlier.IncidentId = null);
        _known.Add(new KnownFall(fall.JoltTime, isFromReview) { IncidentId = reportFall(fall.JoltTime) });
    }

    private sealed record KnownFall(double JoltTime, bool IsFromReview)
    {
        public string? IncidentId { get; set; }

        public bool IsAt(double time) => Math.Abs(time - JoltTime) < SameFallSeconds;
    }
}
