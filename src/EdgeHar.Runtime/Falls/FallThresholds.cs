using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Falls;

/// <summary>A jolt whose probability is over <paramref name="Fall"/> is a fall.</summary>
internal readonly record struct FallThresholds(float Fall)
{
    private const float ShareForADullBlow = 0.55f;

    /// <summary>A jolt over this that is no fall is a near miss.</summary>
    public float NearMiss => Fall / 3;

    /// <summary>About two thirds of the way from <see cref="Fall"/> to certainty, so a clear fall still counts.</summary>
    public float FallAfterHandling => float.Lerp(Fall, 1, 0.65f);

    /// <summary>The model is less sure of a fall whose blow reads dull: at the chest, or on a chip that clips it.</summary>
    public FallThresholds ForADullBlow => new(Fall * ShareForADullBlow);

    public static FallThresholds For(FallSensitivity sensitivity, WornAt wornAt)
    {
        FallThresholds atWaist = sensitivity switch
        {
            FallSensitivity.Low => new(0.6f),
            FallSensitivity.High => new(0.15f),
            _ => new(0.4f),
        };
        return wornAt == WornAt.Chest ? atWaist.ForADullBlow : atWaist;
    }
}
