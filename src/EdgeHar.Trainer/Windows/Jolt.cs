using System.Numerics;
using EdgeHar.Runtime.Falls;

namespace EdgeHar.Trainer.Windows;

internal static class Jolt
{
    /// <summary>Where in a fall model's window the reading is that the gate takes for the impact.</summary>
    public static int IndexIn(Vector3[] window)
    {
        (int start, int length) = FallGate.ImpactZone(window.Length).GetOffsetAndLength(window.Length);
        return Enumerable.Range(start, length).MaxBy(at => window[at].LengthSquared());
    }
}
