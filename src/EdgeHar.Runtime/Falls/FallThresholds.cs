using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Falls;

/// <summary>
/// A confidence over <paramref name="Sure"/> is a fall at once. One over <paramref name="Doubtful"/> is a fall if the
/// wearer then stays down.
/// </summary>
internal readonly record struct FallThresholds(float Doubtful, float Sure)
{
    /// <summary>The model is less sure of falls away from the waist, where the blow is duller.</summary>
    private const float ChestAllowance = 0.05f;

    /// <summary>A confidence over this that makes no fall was a near miss.</summary>
    public float Near => Doubtful / 2;

    /// <summary>Each is two thirds of the way from here to certainty, so a clear fall still counts.</summary>
    public FallThresholds AfterHandling => new(float.Lerp(Doubtful, 1, 0.65f), float.Lerp(Sure, 1, 0.65f));

    public static FallThresholds For(FallSensitivity sensitivity, WornAt wornAt)
    {
        FallThresholds atWaist = sensitivity switch
        {
            FallSensitivity.Low => new(Doubtful: 0.6f, Sure: 0.75f),
            FallSensitivity.High => new(Doubtful: 0.15f, Sure: 0.3f),
            _ => new(Doubtful: 0.35f, Sure: 0.5f),
        };
        float allowance = wornAt == WornAt.Chest ? ChestAllowance : 0;
        return new(atWaist.Doubtful - allowance, atWaist.Sure - allowance);
    }
}
