using System.Numerics;

namespace EdgeHar.Sensors.Emulation;

/// <summary>What a synthetic wearer can do.</summary>
internal enum Act
{
    Standing,
    Walking,
    Jogging,
    Sitting,
    Lying,

    /// <summary>Falls, and stays on the floor.</summary>
    Falling,
}

/// <summary>
/// Motion made from a few sine waves, for the demo and tests: it is no evidence of accuracy. The sensor's X points up,
/// Y to the left and Z forward.
/// </summary>
internal sealed class SyntheticWearer(IEnumerable<(Act Act, double Seconds)> script) : IMotion
{
    private const double PostureChangeSeconds = 1.8, FallSeconds = 0.65, SecondsOnTheFloor = 50;

    private readonly Random _random = new(3);
    private readonly IEnumerator<(Act Act, double Seconds)> _script = script.GetEnumerator();
    private double _startedAt, _endsAt, _lastTime;
    private float _startLean, _lean;
    private volatile bool _fallRequested, _finished;
    private volatile Act _current;

    public static Vector3 Upright => Vector3.UnitX;

    public Act Current => _current;

    public bool IsFinished => _finished;

    /// <summary>Interrupts the script. Safe to call from any thread.</summary>
    public void Fall() => _fallRequested = true;

    public ImuSample? At(double time)
    {
        if (_fallRequested)
        {
            // Someone who is already down gets up first.
            bool down = Math.Abs(_lean) > 30;
            if (!down || _current != Act.Standing)
                Begin(down ? Act.Standing : Act.Falling, time, SecondsOnTheFloor);
            _fallRequested = down;
        }
        else if (time >= _endsAt && !(_finished = !_script.MoveNext()))
        {
            Begin(_script.Current.Act, time, _script.Current.Seconds);
        }

        double elapsed = time - _startedAt;
        float progress = (float)Math.Min(1, elapsed / (_current == Act.Falling ? FallSeconds : PostureChangeSeconds));
        float lean = float.Lerp(_startLean, Lean(_current), _current == Act.Falling ? progress * progress : (1 - float.CosPi(progress)) / 2);
        float leaning = time > _lastTime ? (lean - _lean) / (float)(time - _lastTime) : 0;
        (_lean, _lastTime) = (lean, time);

        (float sin, float cos) = MathF.SinCos(float.DegreesToRadians(lean));
        (Vector3 acceleration, Vector3 rotation) = Move(new Vector3(cos, 0, sin), (float)elapsed);
        return new ImuSample(time, acceleration, rotation + new Vector3(0, leaning, 0));
    }

    /// <summary>Degrees that the trunk leans back.</summary>
    private static float Lean(Act act) => act switch
    {
        Act.Sitting => 28,
        Act.Lying => 88,
        Act.Falling => -88,
        _ => 0,
    };

    private void Begin(Act act, double time, double seconds) => (_current, _startedAt, _endsAt, _startLean) = (act, time, time + seconds, _lean);

    private (Vector3 Acceleration, Vector3 Rotation) Move(Vector3 gravity, float t)
    {
        float Wave(float hertz, float turns = 0) => float.SinPi(2 * ((hertz * t) + turns));
        Vector3 Tremor(float size) => new Vector3(_random.NextSingle() - 0.5f, _random.NextSingle() - 0.5f, _random.NextSingle() - 0.5f) * size;

        switch (_current)
        {
            case Act.Walking or Act.Jogging:
                (float steps, float bounce, float swing) = _current == Act.Walking ? (1.8f, 0.22f, 1f) : (2.7f, 0, 2f);
                var shake = new Vector3(
                    bounce * (Wave(steps) + (0.5f * Wave(2 * steps, 0.1f)) + (0.4f * Wave(3 * steps, 0.8f))),
                    swing * ((0.06f * Wave(steps / 2)) + (0.09f * Wave(1.5f * steps, 0.8f)) + (0.05f * Wave(2.5f * steps, 0.6f))),
                    swing * ((0.17f * Wave(steps, 0.3f)) + (0.08f * Wave(2 * steps, 0.5f))));

                // A jogger is weightless between steps, and lands with all the more force.
                if (_current == Act.Jogging)
                    shake.X = (2.7f * MathF.Pow(Math.Max(0, Wave(steps) + 0.25f) / 1.25f, 1.3f)) - 0.92f + (0.25f * Wave(3 * steps, 0.1f));
                var sway = new Vector3((28 * Wave(steps / 2, 0.4f)) + (10 * Wave(1.5f * steps)), (16 * Wave(steps, 0.7f)) + (12 * Wave(3 * steps, 0.8f)), (12 * Wave(steps / 2)) + (9 * Wave(1.5f * steps, 0.5f)));
                return (gravity + shake + Tremor(0.06f), (sway * swing) + Tremor(8));
            case Act.Falling:
                // Ever lighter on the way down, then an impact of about 6 g that rings briefly.
                float since = t - (float)FallSeconds;
                float load = since < 0 ? 1 - (0.75f * t / (float)FallSeconds) : 1 + (6 * MathF.Exp(-since / 0.09f) * MathF.Sin(since * 28) * 1.4f);
                return ((gravity * load) + Tremor(since is > 0 and < 0.4f ? 1.2f : 0.006f), Tremor(since is > 0 and < 0.4f ? 250 : 0.5f));
            default:
                float restless = _current == Act.Standing ? 1 : 0.25f;
                return (gravity + (new Vector3(0, Wave(0.31f), Wave(0.23f, 0.3f)) * 0.006f * restless) + Tremor(0.008f), (new Vector3(Wave(0.4f), Wave(0.55f), Wave(0.3f)) * 1.5f * restless) + Tremor(0.6f));
        }
    }
}
