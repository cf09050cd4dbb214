using EdgeHar.Runtime.Models;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Training;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Teaching;

/// <summary>Finds regions for each recorded activity that a model does not know, or often gets wrong.</summary>
internal static class ActivityRegions
{
    private const int VariedWindows = 1000;
    private const double HeldShare = 0.95;

    /// <summary>An old activity that is right this often is left alone.</summary>
    private const double GoodRecall = 0.9;

    /// <summary>Unless it is the commonest, a wrong answer that is rarer than this gets no region.</summary>
    private const double LeastShare = 0.1;

    /// <summary>On another day, the same activity lies further out than its variations do.</summary>
    private const float Slack = 1.3f;

    /// <summary>Within an old activity, of which even a recording shows only a part.</summary>
    private const float CautiousSlack = 0.95f;

    public static List<Region> Find(Model source, Problem problem, int seed)
    {
        using var reader = new FeatureReader(source, problem.NewCutter(), seed);
        Dictionary<string, Example[]> recorded = problem.Split.Training.GroupBy(example => example.Label)
            .ToDictionary(group => group.Key, group => group.ToArray());
        Dictionary<string, Reading[]> varied = recorded.ToDictionary(
            each => each.Key, each => reader.Read(each.Value, Augmentation.People, Math.Max(VariedWindows, each.Value.Length)));

        List<Region> regions = [];
        foreach ((string label, Example[] examples) in recorded)
        {
            if (examples.Count(example => reader.Read(example).Label == label) >= GoodRecall * examples.Length)
                continue;

            // One region around an activity as mixed as basketball would take in all that lies between its parts.
            double fewest = LeastShare * varied[label].Length;
            regions.AddRange(varied[label].Where(each => each.Label != label)
                .GroupBy(each => each.Label)
                .OrderByDescending(mistake => mistake.Count())
                .Where((mistake, rank) => rank == 0 || mistake.Count() >= fewest)
                .Select(mistake => RegionFor(label, mistake)));
        }

        return regions;

        Region RegionFor(string label, IGrouping<string, Reading> mistake)
        {
            float slack = mistake.Key is ActivityNames.Other ? Slack : CautiousSlack;
            Region region = Region.Around(label, FeaturesOf(mistake), reader.Layers, HeldShare);

            // It reaches at most half way to another recorded activity. Where the two overlap, it stops short of the other.
            IEnumerable<float> reaches = varied.Where(other => other.Key != label)
                .Select(other => region.DistanceHolding(FeaturesOf(other.Value), 1 - HeldShare))
                .Select(toOther => Math.Min(toOther, (region.Radius + toOther) / 2));
            float radius = reaches.Append(region.Radius * slack).Min();
            return region with { Radius = radius, Displaced = mistake.Key };
        }

        static float[][] FeaturesOf(IEnumerable<Reading> readings) => [.. readings.Select(each => each.Features)];
    }
}
