namespace EdgeHar.Trainer.Data;

/// <summary>Samples [Start, End) of a recording, all of one label.</summary>
internal sealed record Segment(Recording Recording, int Start, int End, string Label);

/// <summary>A labelled window. Scoring cuts it at <paramref name="Start"/>; each epoch of training, at any of <paramref name="Shifts"/>.</summary>
internal sealed record Example(Recording Recording, int Start, string Label, int[] Shifts);

/// <summary>What a reader found, with the window that its paper uses.</summary>
internal sealed record Dataset(IReadOnlyList<string> Channels, double RateHz, int Window, int Hop, IReadOnlyList<Segment> Segments)
{
    /// <summary>Every recording, with or without labelled segments.</summary>
    public IReadOnlyList<Recording> Recordings { get; init; } = [.. Segments.Select(segment => segment.Recording).Distinct()];

    /// <summary>The customary test subjects, or null where people are split into folds.</summary>
    public IReadOnlySet<string>? TestSubjects { get; init; }

    public bool IsImu => Recordings.All(recording => recording is ImuRecording);

    public IEnumerable<string> Subjects => Recordings.Select(recording => recording.Subject).Distinct().Order(StringComparer.Ordinal);

    /// <summary>Windows inside one segment each. A segment shorter than a window gets one centred on it.</summary>
    public static IEnumerable<Example> Windows(IEnumerable<Segment> segments, int window, int hop)
    {
        foreach ((Recording recording, int first, int end, string label) in segments.Where(segment => segment.Recording.Length >= window))
        {
            int last = end - window;
            if (last < first)
            {
                int Inside(int start) => Math.Clamp(start, 0, recording.Length - window);
                yield return new Example(recording, Inside((first + last) / 2), label, Range(Inside(last), Inside(first)));
            }

            for (int start = first; start <= last; start += hop)
                yield return new Example(recording, start, label, Range(Math.Max(first, start - (hop / 2)), start + hop > last ? last : start + (hop / 2)));
        }

        static int[] Range(int first, int last) => [.. Enumerable.Range(first, last - first + 1)];
    }

    /// <summary>Runs of equal labels; a null label belongs to no segment.</summary>
    public static IEnumerable<Segment> Runs(Recording recording, IReadOnlyList<string?> labels)
    {
        for (int start = 0, end = 0; start < labels.Count; start = end)
        {
            while (end < labels.Count && labels[end] == labels[start])
                end++;
            if (labels[start] is { } label)
                yield return new Segment(recording, start, end, label);
        }
    }
}
