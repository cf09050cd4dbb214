using System.Numerics;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Training;

/// <summary>Makes a training set from a few minutes of one person, without letting the model forget what they did not record.</summary>
internal static class Personalisation
{
    private const int WindowsPerEpoch = 1200, Distortions = 5000;

    /// <summary>Repeats each class to the same size, and stands model-labelled windows in for classes that are missing.</summary>
    public static Problem Prepare(Problem problem, Model source, Random random)
    {
        Example[][] recorded = [.. problem.Split.Training.GroupBy(example => example.Label, (_, group) => group.ToArray())];
        Example[][] rehearsed = [.. Rehearsal(problem, source, random).GroupBy(example => example.Label, (_, group) => group.ToArray())];

        // The owner's own classes get two thirds of an epoch.
        IEnumerable<Example> Share(Example[][] classes, int windows) =>
            classes.SelectMany(examples => Enumerable.Range(0, Math.Max(windows / classes.Length, examples.Length)).Select(index => examples[index % examples.Length]));
        return problem with { Split = problem.Split with { Training = [.. Share(recorded, 2 * WindowsPerEpoch / 3), .. Share(rehearsed, WindowsPerEpoch / 3)] } };
    }

    /// <summary>
    /// The data that taught the model its other classes is not at hand. So the owner's windows are distorted at random,
    /// and those that the model is sure are a missing class are kept under that label.
    /// </summary>
    private static IEnumerable<Example> Rehearsal(Problem problem, Model source, Random random)
    {
        IReadOnlyList<Example> examples = problem.Split.Training;
        string[] missing = [.. source.Manifest.Labels.Except(examples.Select(example => example.Label))];
        if (missing.Length == 0 || !source.Manifest.Channels.SequenceEqual(problem.Manifest.Channels) || source.Manifest.Window != problem.Manifest.Window)
            return [];

        using var model = new NativeClassifier(source);
        WindowCutter cutter = problem.NewCutter();
        float[] window = new float[cutter.Length], probabilities = new float[source.Manifest.Labels.Count];
        List<Example> kept = [];
        for (int trial = 0; trial < Distortions; trial++)
        {
            Example original = examples[random.Next(examples.Count)];

            // A new class must not be rehearsed under an old name, so only its stillness is used.
            ImuRecording distorted = Distort(original, problem.Manifest.Window, still: random.Chance(0.25) || !source.Manifest.Labels.Contains(original.Label), random);
            if (distorted.Length < problem.Manifest.Window)
                continue;
            var example = new Example(distorted, 0, "", [0]);
            cutter.Cut(example, window);
            int label = model.Classify(window, probabilities);
            if (probabilities[label] > 0.8 && missing.Contains(source.Manifest.Labels[label]))
                kept.Add(example with { Label = source.Manifest.Labels[label] });
        }

        return kept.GroupBy(example => example.Label).SelectMany(label => label.Take(80));
    }

    private static ImuRecording Distort(Example example, int window, bool still, Random random)
    {
        var recording = (ImuRecording)example.Recording;
        Vector3 gravity = recording.MeanAcceleration(example.Start, example.Start + window), up = Vector3.Normalize(gravity);
        float Scale(float low, float high) => MathF.Exp(random.Between(MathF.Log(low), MathF.Log(high)));
        (float bounce, float sway, float turn) = still ? (Scale(0.005f, 0.05f), Scale(0.005f, 0.05f), Scale(0.005f, 0.1f)) : (Scale(0.5f, 4), Scale(0.4f, 2.5f), Scale(0.5f, 2.5f));
        (float pace, bool backwards, bool upsideDown) = (Scale(0.65f, 1.6f), random.Chance(0.3), random.Chance(0.3));

        ImuSample[] samples = [.. Enumerable.Range(0, (int)(window * pace) + 4).Select(index =>
        {
            int at = example.Start + (backwards ? window - 1 - (index % window) : index % window);
            Vector3 motion = recording.Acceleration[at] - gravity, vertical = up * Vector3.Dot(motion, up);
            return new ImuSample(index / recording.RateHz / pace, gravity + (vertical * (upsideDown ? -bounce : bounce)) + ((motion - vertical) * sway), recording.Rotation[at] * turn);
        })];
        return new ImuRecording(recording.Subject, "rehearsal", samples, recording.RateHz) { StandingUpright = Vector3.Transform(up, random.NextTilt(still ? Scale(1, 80) : 6)) };
    }
}
