using EdgeHar.Runtime.Signal;

namespace EdgeHar.Trainer.Data;

/// <summary>What a reader found, and its traits. <paramref name="Framing"/> is the one that its paper uses.</summary>
internal sealed record Dataset(
    IReadOnlyList<string> Channels, double RateHz, Framing Framing, IReadOnlyList<Segment> Segments)
{
    /// <summary>Every recording, with or without labelled segments.</summary>
    public IReadOnlyList<Recording> Recordings { get; init; } =
        [.. Segments.Select(segment => segment.Recording).Distinct()];

    /// <summary>The customary test subjects, or null where people are split into folds.</summary>
    public IReadOnlySet<string>? TestSubjects { get; init; }

    /// <summary>True for an owner's own recordings: few people, labelled as they went along.</summary>
    public bool IsPersonal { get; init; }

    /// <summary>For labels that it has far too much of: how many windows count as one beside other data.</summary>
    public IReadOnlyDictionary<string, int> Surplus { get; init; } = new Dictionary<string, int>();

    public bool IsImu => Recordings.All(recording => recording is ImuRecording);

    public IEnumerable<ImuRecording> ImuRecordings => Recordings.OfType<ImuRecording>();

    public IEnumerable<string> Subjects =>
        Recordings.Select(recording => recording.Subject).Distinct().Order(StringComparer.Ordinal);

    public Dataset Of(Func<Recording, bool> keep) => this with
    {
        Recordings = [.. Recordings.Where(keep)],
        Segments = [.. Segments.Where(segment => keep(segment.Recording))],
    };

    public Dataset OfSubjects(IReadOnlySet<string> subjects) => Of(recording => subjects.Contains(recording.Subject));

    /// <summary>The recordings from that place on the body, or all if there are none.</summary>
    public Dataset PreferablyWornAt(WornAt place)
    {
        Dataset there = Of(recording => (recording as ImuRecording)?.WornAt == place);
        return there.Recordings.Count > 0 ? there : this;
    }

    /// <summary>
    /// In an owner's data, a stretch shorter than a window is a slip of the finger, not a transition.
    /// </summary>
    public Dataset WithoutSlips(int window) =>
        IsPersonal ? this with { Segments = [.. Segments.Where(segment => segment.Length >= window)] } : this;
}
