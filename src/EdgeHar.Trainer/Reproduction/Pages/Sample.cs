namespace EdgeHar.Trainer.Reproduction.Pages;

/// <summary>A figure from each seed, or a single one that is fixed.</summary>
internal sealed record Sample(IReadOnlyList<double> Values)
{
    // Student's t for 95%, on both sides, with the degrees of freedom of one sample of three and of two.
    private const double OneSampleT = 4.303;
    private const double TwoSampleT = 2.776;

    public double Mean => Values.Average();

    public bool Varies => Values.Any(value => value != Values[0]);

    public double Variance => Varies ? Values.Sum(value => Math.Pow(value - Mean, 2)) / (Values.Count - 1) : 0;

    private double VarianceOfMean => Variance / Values.Count;

    /// <summary>Half the 95% interval for the difference between the means, each of three seeds or fixed.</summary>
    public static double Noise(Sample first, Sample second)
    {
        double standardError = Math.Sqrt(first.VarianceOfMean + second.VarianceOfMean);
        return standardError * (first.Varies && second.Varies ? TwoSampleT : OneSampleT);
    }

    /// <summary>The mean, and any standard deviation.</summary>
    public override string ToString() => Varies ? $"{Mean:N1} ± {Math.Sqrt(Variance):N1}" : $"{Mean:N1}";
}
