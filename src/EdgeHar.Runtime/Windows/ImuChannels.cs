using System.Numerics;

namespace EdgeHar.Runtime.Windows;

/// <summary>Computes the channels that a model names from a window of IMU samples, for training and on the device alike.</summary>
internal sealed class ImuChannels
{
    // Models store these names: add to them, change none. Acceleration a is in g, rotation g in °/s.
    private static readonly Dictionary<string, Channel> Known = new()
    {
        ["ax"] = (in _, a, _) => a.X,
        ["ay"] = (in _, a, _) => a.Y,
        ["az"] = (in _, a, _) => a.Z,
        ["gx"] = (in _, _, g) => g.X,
        ["gy"] = (in _, _, g) => g.Y,
        ["gz"] = (in _, _, g) => g.Z,
        ["a_norm"] = (in _, a, _) => a.Length(),
        ["a_vertical"] = (in axes, a, _) => Vector3.Dot(a, axes.Vertical),
        ["a_along"] = (in axes, a, _) => Vector3.Dot(a, axes.Along),
        ["a_across"] = (in axes, a, _) => Vector3.Dot(a, axes.Across),
        ["a_start"] = (in axes, a, _) => Vector3.Dot(a, axes.Start),
        ["a_off_start"] = (in axes, a, _) => Vector3.Cross(a, axes.Start).Length(),
        ["a_end"] = (in axes, a, _) => Vector3.Dot(a, axes.End),
        ["a_off_end"] = (in axes, a, _) => Vector3.Cross(a, axes.End).Length(),
        ["g_vertical"] = (in axes, _, g) => Vector3.Dot(g - axes.GyroscopeBias, axes.Vertical),
        ["g_along"] = (in axes, _, g) => Vector3.Dot(g - axes.GyroscopeBias, axes.Along),
        ["g_across"] = (in axes, _, g) => Vector3.Dot(g - axes.GyroscopeBias, axes.Across),

        // Logarithmic, so that the sway of standing shows beside the swing of jogging.
        ["g_level"] = (in axes, _, g) => MathF.Log(1 + (g - axes.GyroscopeBias).Length()),

        // The square root of the window's angle from upright, in radians: sitting leans by only a few degrees.
        [Tilt] = (in axes, _, _) => MathF.Sqrt(MathF.Atan2(Vector3.Cross(axes.Vertical, axes.Upright).Length(), Vector3.Dot(axes.Vertical, axes.Upright))),
    };

    private const string Tilt = "tilt";

    private readonly Channel[] _channels;

    /// <exception cref="ModelException">A channel cannot come from one IMU.</exception>
    public ImuChannels(IReadOnlyList<string> names)
    {
        if (names.FirstOrDefault(name => !Knows(name)) is { } missing)
        {
            throw new ModelException(
                $"The model does not fit the sensor: it reads the channel '{missing}', which one IMU cannot give. Use a model trained on any of: {string.Join(", ", Known.Keys)}.");
        }

        _channels = [.. names.Select(name => Known[name])];
        NeedsUpright = names.Contains(Tilt);
    }

    private delegate float Channel(in WindowAxes axes, Vector3 acceleration, Vector3 rotation);

    /// <summary>The sensor's own axes.</summary>
    public static IReadOnlyList<string> Raw { get; } = ["ax", "ay", "az", "gx", "gy", "gz"];

    public bool NeedsUpright { get; }

    public static bool Knows(string name) => Known.ContainsKey(name);

    /// <summary>Writes the window time-major.</summary>
    public void Compute(ReadOnlySpan<Vector3> acceleration, ReadOnlySpan<Vector3> rotation, Vector3? upright, Span<float> window)
    {
        var axes = new WindowAxes(acceleration, rotation, upright);
        for (int time = 0, at = 0; time < acceleration.Length; time++)
        {
            foreach (Channel channel in _channels)
                window[at++] = channel(axes, acceleration[time], rotation[time]);
        }
    }
}
