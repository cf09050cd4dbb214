using System.Numerics;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Windows;

/// <summary>A window's readings in fours, as the channels work on them.</summary>
internal sealed class PackedWindow(int length)
{
    public int Length => length;

    public Vector3x4[] Acceleration { get; } = Vector3x4.ArrayFor(length);

    /// <summary>The rotation less <see cref="GyroscopeBias"/>.</summary>
    public Vector3x4[] Turning { get; } = Vector3x4.ArrayFor(length);

    /// <summary>The mean rate in °/s. An uncalibrated MPU6050 is off by up to 20 °/s, so the mean is never trusted.</summary>
    public Vector3 GyroscopeBias { get; private set; }

    public void Load(ImuWindow window)
    {
        GyroscopeBias = Vectors.Mean(window.Rotation);
        Vector3x4.Pack(window.Acceleration, Vector3.Zero, Acceleration);
        Vector3x4.Pack(window.Rotation, GyroscopeBias, Turning);
    }
}
