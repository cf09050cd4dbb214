using EdgeHar.Sensors;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Tests.Support;

/// <summary>Synthetic motion. It exercises the plumbing, and backs no accuracy figure.</summary>
internal static class Synthetic
{
    public static ImuSample[] Samples(params (Act Act, double Seconds)[] script)
    {
        var wearer = new SyntheticWearer(script);
        return [.. Enumerable.Range(0, (int)(100 * script.Sum(step => step.Seconds))).Select(index => wearer.At(index / 100.0).Value)];
    }

    public static string Csv(IEnumerable<ImuSample> samples, string? label = null) =>
        $"time_s,ax_g,ay_g,az_g,gx_dps,gy_dps,gz_dps{(label is null ? "" : ",label")}\n" + string.Concat(samples.Select(s =>
            $"{s.Time:0.000},{s.Acceleration.X:0.0000},{s.Acceleration.Y:0.0000},{s.Acceleration.Z:0.0000},{s.Rotation.X:0.00},{s.Rotation.Y:0.00},{s.Rotation.Z:0.00}{(label is null ? "" : $",{label}")}\n"));

    public static string Csv(params (Act Act, double Seconds)[] script) => Csv(Samples(script));

    /// <summary>Rocking back and forth: an activity that the shipped model does not have.</summary>
    public static ImuSample[] Rocking(double seconds) => [.. Enumerable.Range(0, (int)(100 * seconds)).Select(index =>
    {
        (float sin, float cos) = float.SinCosPi(index / 100f * 1.4f);
        return new ImuSample(index / 100.0, new(MathF.Cos(0.3f * sin), 0, MathF.Sin(0.3f * sin)), new(0, 75 * cos, 0));
    })];

    public static string[] WithoutRepeats(this IEnumerable<string> values) => [.. values.Zip(values.Prepend(null)).Where(pair => pair.First != pair.Second).Select(pair => pair.First)];
}

internal sealed class Motion(Func<double, ImuSample?> at) : IMotion
{
    public ImuSample? At(double time) => at(time);
}
