using System.Numerics;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Stillness;

/// <summary>
/// Tells a sensor on a table from a still person. A second's mean has little noise left, and so shows the tenth of a
/// degree by which breathing rocks a belt.
/// </summary>
internal sealed class WornSense
{
    private const int JudgedSeconds = 30;

    // The scatter of those means, in g. A table gives 0.0005; between the two, the answer stays as it was.
    private const float TableScatterG = 0.001f;
    private const float BodyScatterG = 0.0015f;

    private readonly Vector3[] _postures = new Vector3[JudgedSeconds];
    private long _seen;

    /// <summary>Null until there is a sign of life, or half a minute without one.</summary>
    public bool? IsWorn { get; private set; }

    public void Push(Second second)
    {
        _postures[_seen++ % JudgedSeconds] = second.Posture;
        float scatter = Vectors.Scatter(_postures.AsSpan(0, (int)Math.Min(_seen, JudgedSeconds)));

        // A whole number of steps a second leaves the means as steady as a table's.
        if (second.ScatterG > MovementSense.LivelyScatterG || scatter > BodyScatterG)
            IsWorn = true;
        else if (_seen >= JudgedSeconds)
            IsWorn = scatter >= TableScatterG && IsWorn != false;
    }
}
