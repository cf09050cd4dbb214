using EdgeHar.Runtime;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Training;

namespace EdgeHar.Trainer.Scoring;

/// <summary>One scored window. <paramref name="Truth"/> lies past the probabilities for a label that the model does not have.</summary>
internal sealed record Prediction(string Subject, int Truth, float[] Probabilities)
{
    public int Guess { get; } = Array.IndexOf(Probabilities, Probabilities.Max());

    public float Confidence => Probabilities[Guess];

    public bool IsRight => Guess == Truth;

    public float ProbabilityOf(int label) => label < Probabilities.Length ? Probabilities[label] : 0;
}

internal readonly record struct ClassScore(string Label, int Windows, double Precision, double Recall)
{
    public double F1 => Precision + Recall == 0 ? 0 : 2 * Precision * Recall / (Precision + Recall);
}

internal readonly record struct ReliabilityBin(int Windows, double Confidence, double Accuracy);

/// <summary>The figures for a set of predictions.</summary>
internal sealed class Scores(IReadOnlyList<string> labels, IReadOnlyList<Prediction> predictions)
{
    private const int Bins = 10;

    public IReadOnlyList<string> Labels => labels;

    public IReadOnlyList<Prediction> Predictions => predictions;

    public double Accuracy => predictions.Average(prediction => prediction.IsRight ? 1.0 : 0);

    /// <summary>The labels that occur in the data.</summary>
    public IReadOnlyList<ClassScore> Classes => field ??= [.. labels.Select((label, index) =>
    {
        int actual = predictions.Count(p => p.Truth == index), guessed = predictions.Count(p => p.Guess == index), right = predictions.Count(p => p.IsRight && p.Truth == index);
        return new ClassScore(label, actual, (double)right / Math.Max(guessed, 1), (double)right / Math.Max(actual, 1));
    }).Where(score => score.Windows > 0)];

    public double MacroF1 => Classes.Average(score => score.F1);

    public double WeightedF1 => Classes.Sum(score => score.F1 * score.Windows) / predictions.Count;

    /// <summary>Ten equal bins of confidence, each open below and closed above; empty ones are left out.</summary>
    public IEnumerable<ReliabilityBin> Reliability => predictions.GroupBy(p => (int)Math.Ceiling(p.Confidence * Bins)).OrderBy(bin => bin.Key)
        .Select(bin => new ReliabilityBin(bin.Count(), bin.Average(p => p.Confidence), bin.Average(p => p.IsRight ? 1.0 : 0)));

    /// <summary>Expected calibration error: the gap between confidence and accuracy, averaged over the bins by their size.</summary>
    public double Ece => Reliability.Sum(bin => bin.Windows * Math.Abs(bin.Accuracy - bin.Confidence)) / predictions.Count;

    public IEnumerable<(string Subject, Scores Scores)> BySubject =>
        predictions.GroupBy(p => p.Subject).OrderBy(person => person.Key, StringComparer.Ordinal).Select(person => (person.Key, new Scores(labels, [.. person])));

    public static Scores Of(Classifier classifier, WindowCutter cutter, IEnumerable<Example> examples)
    {
        IReadOnlyList<string> known = classifier.Manifest.Labels;
        List<string> labels = [.. known];
        List<Prediction> predictions = [];
        float[] window = new float[cutter.Length];
        foreach (Example example in examples)
        {
            string label = Problem.Translate(example.Label, known);
            if (!labels.Contains(label))
                labels.Add(label);
            float[] probabilities = new float[known.Count];
            cutter.Cut(example, window);
            classifier.Classify(window, probabilities);
            predictions.Add(new Prediction(example.Recording.Subject, labels.IndexOf(label), probabilities));
        }

        return new Scores(labels, predictions);
    }

    /// <summary>The further temperature, from 0.5 to 4, under which the true labels are likeliest.</summary>
    public float BestTemperature() => Enumerable.Range(-20, 61).Select(step => MathF.Pow(2, step / 20f)).MinBy(temperature =>
        predictions.Sum(p => -Math.Log(1e-9 + (Math.Pow(p.ProbabilityOf(p.Truth), 1 / temperature) / p.Probabilities.Sum(each => Math.Pow(each, 1 / temperature))))));

    /// <summary>One label against the rest: the (false, true) positive rates as the threshold falls.</summary>
    public IReadOnlyList<(double False, double True)> Roc(int label)
    {
        double positives = predictions.Count(p => p.Truth == label), negatives = predictions.Count - positives;
        List<(double False, double True)> curve = [(0, 0)];
        foreach (IGrouping<float, Prediction> tied in predictions.GroupBy(p => p.ProbabilityOf(label)).OrderByDescending(tied => tied.Key))
            curve.Add((curve[^1].False + (tied.Count(p => p.Truth != label) / Math.Max(negatives, 1)), curve[^1].True + (tied.Count(p => p.Truth == label) / Math.Max(positives, 1))));
        return curve;
    }

    public void WriteTable(TextWriter output)
    {
        int width = Math.Max(5, labels.Max(label => label.Length));
        output.WriteLine($"{"class".PadRight(width)}  windows  precision  recall     F1");
        foreach (ClassScore score in Classes)
            output.WriteLine($"{score.Label.PadRight(width)}  {score.Windows,7}  {score.Precision,9:0.000}  {score.Recall,6:0.000}  {score.F1,5:0.000}");
        output.WriteLine(this);
    }

    public override string ToString() => $"accuracy {Accuracy:0.00%}, macro F1 {MacroF1:0.000}, weighted F1 {WeightedF1:0.000}, ECE {Ece:0.000} on {predictions.Count} windows";
}
