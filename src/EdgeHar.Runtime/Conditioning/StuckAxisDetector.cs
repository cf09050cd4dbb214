using System.Numerics;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Conditioning;

/// <summary>
/// Finds an axis that holds its value while the others move. No body moves in one plane, so a few steps show it.
/// </summary>
/// <param name="noise">The most by which an axis that holds its value can vary.</param>
/// <param name="leastMotion">The deviation in a second from which another axis counts as moving.</param>
/// <param name="conclusiveMotion">The sum of those deviations that settles it.</param>
internal sealed class StuckAxisDetector(float noise, float leastMotion, float conclusiveMotion)
{
    private const string AxisNames = "xyz";

    /// <summary>At rest, it takes this many seconds without even noise, while both other axes have some.</summary>
    private const int ConclusiveSecondsAtRest = 100;

    private Vector3 _held = Vector3.Zero;

    /// <summary>For each axis, from 0 up to 1 or more for one that is stuck.</summary>
    private Vector3 _evidence = Vector3.Zero;

    /// <summary>Null while every axis works.</summary>
    public char? StuckAxis { get; private set; }

    public static StuckAxisDetector ForAccelerometer() => new(noise: 0.003f, leastMotion: 0.05f, conclusiveMotion: 0.25f);

    public static StuckAxisDetector ForGyroscope() => new(noise: 0.1f, leastMotion: 5, conclusiveMotion: 25);

    public void Push(AxisStatistics second)
    {
        StuckAxis = null;
        for (int axis = 0; axis < AxisNames.Length; axis++)
        {
            bool isFlat = second.Deviation[axis] < noise;
            bool holdsOn = isFlat && Math.Abs(second.Mean[axis] - _held[axis]) < noise;
            if (!holdsOn)
            {
                _held[axis] = second.Mean[axis];
                _evidence[axis] = 0;
            }

            if (isFlat)
                _evidence[axis] += EvidenceAgainst(axis, second.Deviation);
            if (_evidence[axis] >= 1)
                StuckAxis ??= AxisNames[axis];
        }
    }

    private float EvidenceAgainst(int axis, Vector3 deviation)
    {
        float next = deviation[(axis + 1) % 3];
        float last = deviation[(axis + 2) % 3];
        float motion = Math.Max(next, last);
        if (motion >= leastMotion)
            return motion / conclusiveMotion;

        bool aloneLacksNoise = deviation[axis] == 0 && next > 0 && last > 0;
        return aloneLacksNoise ? 1f / ConclusiveSecondsAtRest : 0;
    }
}
