using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Falls;

/// <summary>A jolt whose probability is over <paramref name="Fall"/> is a fall.</summary>
internal readonly record struct FallThresholds(float Fall)
{
    /// <summary>The model is less sure of falls away from the waist, where the blow is duller.</summary>
    private const float ShareAtChest = 0.55f;

    /// <summary>A jolt over this that is no fall is a near miss.</summary>
    public float NearMiss => Fall / 3;

    /// <summary>About two thirds of the way from <see cref="Fall"/> to certainty, so a clear fall still counts.</summary>
    public float FallAfterHandling => float.Lerp(Fall, 1, 0.65f);

    public static FallThresholds For(FallSensitivity sensitivity, WornAt wornAt)
    {
        float atWaist = sensitivity switch
        {
            FallSensitivity.Low => 0.6f,
            FallSensitivity.High => 0.15f,
            _ => 0.4f,
        };
        return new(wornAt == WornAt.Chest ? atWaist * ShareAtChest : atWaist);
    }
}
