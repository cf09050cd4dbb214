using System.Numerics;

namespace EdgeHar.Trainer.Data;

internal static class RandomExtensions
{
    public static float Between(this Random random, float low, float high) => float.Lerp(low, high, random.NextSingle());

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static float NextGaussian(this Random random) => MathF.Sqrt(-2 * MathF.Log(1 - random.NextSingle())) * float.CosPi(2 * random.NextSingle());

    /// <summary>Uniform noise with the given deviation on each axis.</summary>
    public static Vector3 NextNoise(this Random random, float deviation) =>
        deviation == 0 ? default : new Vector3(random.Between(-1, 1), random.Between(-1, 1), random.Between(-1, 1)) * (deviation * MathF.Sqrt(3));

    /// <summary>Every orientation is equally likely.</summary>
    public static Quaternion NextRotation(this Random random) =>
        Quaternion.Normalize(new Quaternion(random.NextGaussian(), random.NextGaussian(), random.NextGaussian(), random.NextGaussian()));

    /// <summary>A small turn with the given deviation about each axis.</summary>
    public static Quaternion NextTilt(this Random random, float degrees)
    {
        float radians = float.DegreesToRadians(degrees);
        return Quaternion.CreateFromYawPitchRoll(radians * random.NextGaussian(), radians * random.NextGaussian(), radians * random.NextGaussian());
    }
}
