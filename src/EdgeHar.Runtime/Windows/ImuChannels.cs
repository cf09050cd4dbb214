using System.Numerics;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Windows;

/// <summary>Computes the channels that a model names from a window, for training and on the device alike.</summary>
internal sealed class ImuChannels
{
    public const string Tilt = "tilt";
    public const string Twist = "twist";

    // Models store these names: add to them, change none.
    private static readonly Dictionary<string, Channel> Known = new()
    {
        ["ax"] = column => column.Along(column.Acceleration, Vector3.UnitX),
        ["ay"] = column => column.Along(column.Acceleration, Vector3.UnitY),
        ["az"] = column => column.Along(column.Acceleration, Vector3.UnitZ),
        ["gx"] = column => column.Each(column.Window.Rotation, rate => rate.X),
        ["gy"] = column => column.Each(column.Window.Rotation, rate => rate.Y),
        ["gz"] = column => column.Each(column.Window.Rotation, rate => rate.Z),
        ["body_ax"] = column => column.LessMean(column.Window.Acceleration, Vector3.UnitX),
        ["body_ay"] = column => column.LessMean(column.Window.Acceleration, Vector3.UnitY),
        ["body_az"] = column => column.LessMean(column.Window.Acceleration, Vector3.UnitZ),
        ["a_norm"] = column => column.OfSize(column.Acceleration, size => size),
        ["a_vertical"] = column => column.Along(column.Acceleration, column.Axes.Vertical),
        ["a_along"] = column => column.Along(column.Acceleration, column.Axes.Along),
        ["a_across"] = column => column.Along(column.Acceleration, column.Axes.Across),
        ["a_forward"] = column => column.Along(column.Acceleration, column.Axes.Forward),
        ["a_side"] = column => column.Along(column.Acceleration, column.Axes.Side),
        ["a_start"] = column => column.Along(column.Acceleration, column.Axes.Start),
        ["a_off_start"] = column => column.Off(column.Acceleration, column.Axes.Start),
        ["a_end"] = column => column.Along(column.Acceleration, column.Axes.End),
        ["a_off_end"] = column => column.Off(column.Acceleration, column.Axes.End),
        ["g_vertical"] = column => column.Along(column.Turning, column.Axes.Vertical),
        ["g_along"] = column => column.Along(column.Turning, column.Axes.Along),
        ["g_across"] = column => column.Along(column.Turning, column.Axes.Across),
        ["g_forward"] = column => column.Along(column.Turning, column.Axes.Forward),
        ["g_side"] = column => column.Along(column.Turning, column.Axes.Side),

        // Logarithmic, so that the sway of standing shows beside the swing of jogging.
        ["g_level"] = column => column.OfSize(column.Turning, size => Vector4.Log(Vector4.One + size)),

        // The square root of the window's angle from upright, in radians: sitting leans by only a few degrees.
        [Tilt] = column => column.Fill(MathF.Sqrt(Vectors.Radians(column.Axes.Vertical, column.Axes.Upright))),
        [Twist] = column => column.Fill(HipTwist.In(column.Packed, column.Axes.Vertical)),
        ["missing"] = column => column.Each(column.Window.Missing, isMissing => isMissing ? 1 : 0),
        ["drop"] = column => column.OfDescent(descent => descent.Drop),
        ["depth"] = column => column.OfDescent(descent => descent.Depth),
    };

    private readonly Channel[] _channels;
    private readonly JoltChannels? _jolt;

    /// <exception cref="ModelException">A channel cannot come from one IMU.</exception>
    public ImuChannels(IReadOnlyList<string> names, int window)
    {
        if (names.FirstOrDefault(name => !Knows(name)) is { } unknown)
        {
            throw new ModelException(
                $"The model does not fit the sensor: it reads the channel '{unknown}', which one IMU cannot give. "
                + $"Use a model trained on any of: {string.Join(", ", Known.Keys.Concat(JoltChannels.Known.Keys))}.");
        }

        _jolt = names.Any(JoltChannels.Known.ContainsKey) ? new JoltChannels(window) : null;
        _channels = [.. names.Select(Named)];
        Packed = new PackedWindow(window);
        NeedsUpright = names.Contains(Tilt);
    }

    private delegate void Channel(ChannelColumn column);

    /// <summary>The sensor's own axes.</summary>
    public static IReadOnlyList<string> Raw { get; } = ["ax", "ay", "az", "gx", "gy", "gz"];

    public bool NeedsUpright { get; }

    /// <summary>The window that was computed last.</summary>
    public PackedWindow Packed { get; }

    public static bool Knows(string name) => Known.ContainsKey(name) || JoltChannels.Known.ContainsKey(name);

    /// <summary>Fills the window's gaps, and writes its channels time-major. Returns the axes that they are measured along.</summary>
    public WindowAxes Compute(ImuWindow window, Vector3? upright, Span<float> values)
    {
        window.FillGaps();
        Packed.Load(window);
        var axes = new WindowAxes(window.Acceleration, Packed, upright);
        _jolt?.Compute(window);
        Span<float> input = values[..(window.Length * _channels.Length)];
        for (int channel = 0; channel < _channels.Length; channel++)
            _channels[channel](new ChannelColumn(window, Packed, axes, input[channel..], _channels.Length));
        return axes;
    }

    private Channel Named(string name) => JoltChannels.Known.TryGetValue(name, out JoltChannels.Channel? ofJolt)
        ? column => column.OfJolt(_jolt!, ofJolt)
        : Known[name];
}
