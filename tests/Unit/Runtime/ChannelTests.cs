using System.Numerics;
using CsCheck;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Windows;

namespace EdgeHar.Tests.Runtime;

/// <summary>Synthetic windows whose physics is known, at 50 Hz and with X up.</summary>
public sealed class ChannelTests
{
    private const int Length = 192;
    private const int RateHz = 50;
    private const double NoTwist = -0.3464;

    [Fact]
    public void Twisting_and_rocking_lie_either_side_of_no_gyroscope()
    {
        Assert.Equal(Math.Log(2 / 0.2828), Channel("twist", Swaying(1.8f * Vector3.UnitX))[0], 0.001);
        Assert.Equal(Math.Log(0.2 / 2.0828), Channel("twist", Swaying(1.8f * Vector3.UnitY))[0], 0.001);
        Assert.Equal(NoTwist, Channel("twist", Swaying(Vector3.Zero))[0], 0.001);
    }

    [Fact]
    public void A_gyroscopes_bias_is_no_twist() =>
        Assert.Equal(NoTwist, Channel("twist", Swaying(Vector3.Zero, bias: new Vector3(20, 3, -5)))[0], 0.001);

    [Fact]
    public void A_slow_slide_to_the_floor_is_deeper_than_a_hard_drop_to_a_seat()
    {
        float toTheFloor = Channel("depth", Descending(metres: 0.9f, samples: 30)).Max();
        float toASeat = Channel("depth", Descending(metres: 0.4f, samples: 15)).Max();

        Assert.True(toTheFloor > 1.2f * toASeat, $"{toTheFloor} against {toASeat}");
        Assert.All(Channel("depth", Swaying(Vector3.Zero)), depth => Assert.Equal(0, depth));
    }

    [Theory]
    [InlineData(0.08f, 0)]
    [InlineData(0, -0.08f)]
    public void A_slow_turn_shows_in_both_angles_and_a_chips_offset_is_no_weight(float offsetX, float offsetZ)
    {
        var window = new ImuWindow(Length);
        for (int at = 0; at < Length; at++)
        {
            (float sin, float cos) = float.SinCosPi(Math.Clamp((at - 90) / 50f, 0, 1) / 2);
            window.Set(at, new Vector3(cos + offsetX, 0, sin + offsetZ), default);
        }

        Assert.Equal(0, Channel("angle_before", window)[0], 0.01);
        Assert.Equal(Math.PI / 2, Channel("angle_before", window)[^1], 0.1);
        Assert.Equal(Math.PI / 2, Channel("angle_after", window)[0], 0.1);
        Assert.Equal(0, Channel("angle_after", window)[^1], 0.01);
        Assert.All(Channel("weight", window), weight => Assert.Equal(0, weight, 0.025));
        Assert.Equal(Math.Log(0.004), Channel("motion", window)[0], 0.001);
    }

    [Fact]
    public void The_impulse_is_the_same_for_a_sharp_blow_and_a_cushioned_one()
    {
        ImuWindow sharp = Swaying(Vector3.Zero);
        ImuWindow cushioned = Swaying(Vector3.Zero);
        sharp.Acceleration[110] = 11 * Vector3.UnitX;
        cushioned.Acceleration.AsSpan(105, 10).Fill(2 * Vector3.UnitX);

        // Ten samples' worth of one g, over the 25 of half a second.
        Assert.Equal(0.4, Channel("impulse", sharp).Max(), 0.01);
        Assert.Equal(0.4, Channel("impulse", cushioned).Max(), 0.01);
    }

    [Fact]
    public void Windows_of_any_length_give_what_one_reading_at_a_time_gives() =>
        Gen.Select(Gen.Int[1, 70], Gen.Int).Check(cases: 200, drawn =>
        {
            (int length, int seed) = drawn;
            var random = new Random(seed);
            Vector3 Draw(float size) => size * new Vector3(random.NextSingle(), random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
            var window = new ImuWindow(length);
            for (int at = 0; at < length; at++)
                window.Set(at, Draw(2), Draw(100));

            // One value more than is needed, which must be left alone.
            float[] values = new float[(4 * length) + 1];
            WindowAxes axes = new ImuChannels(["a_along", "a_off_end", "g_level", "twist"], length).Compute(window, null, values);

            Vector3 bias = window.Rotation.Aggregate(Vector3.Add) / length;
            Vector3[] turning = [.. window.Rotation.Select(rate => rate - bias)];
            double twist = turning.Average(rate => Math.Log(
                (0.2 + Math.Abs(Vector3.Dot(rate, axes.Vertical))) / (0.2828 + Vector3.Cross(rate, axes.Vertical).Length())));
            for (int at = 0; at < length; at++)
            {
                Assert.Equal(Vector3.Dot(window.Acceleration[at], axes.Along), values[4 * at], 1e-5);
                Assert.Equal(Vector3.Cross(window.Acceleration[at], axes.End).Length(), values[(4 * at) + 1], 1e-5);
                Assert.Equal(Math.Log(1 + turning[at].Length()), values[(4 * at) + 2], 1e-4);
                Assert.Equal(twist, values[(4 * at) + 3], 1e-3);
            }

            Assert.Equal(0, values[^1]);
        });

    [Fact]
    public void The_cadence_of_a_plain_bounce_is_its_frequency_and_amplitude() =>
        Gen.Select(Gen.Int[100, Cadence.MostReadings], Gen.Float[1, 3]).Check(cases: 100, drawn =>
        {
            (int readings, float hertz) = drawn;
            float Bounce(int at) => 0.2f * float.SinPi(2 * hertz * at / Cadence.RateHz);
            var cadence = Cadence.Of([.. Enumerable.Range(0, readings).Select(at => (1 + Bounce(at)) * Vector3.UnitX)]);

            Assert.Equal(hertz, cadence.StepsHz, 0.03);
            Assert.Equal(0.2, cadence.BounceG, 0.015);
        });

    private static ImuWindow Swaying(Vector3 dps, Vector3 bias = default)
    {
        var window = new ImuWindow(Length);
        for (int at = 0; at < Length; at++)
            window.Set(at, Vector3.UnitX, bias + (at % 2 == 0 ? dps : -dps));
        return window;
    }

    /// <summary>Speeds up for so many samples, and brakes for as many.</summary>
    private static ImuWindow Descending(float metres, int samples)
    {
        const int Start = 60;
        float seconds = (float)samples / RateHz;
        float g = metres / (seconds * seconds) / 9.81f;
        ImuWindow window = Swaying(Vector3.Zero);
        window.Acceleration.AsSpan(Start, samples).Fill((1 - g) * Vector3.UnitX);
        window.Acceleration.AsSpan(Start + samples, samples).Fill((1 + g) * Vector3.UnitX);
        return window;
    }

    private static float[] Channel(string name, ImuWindow window)
    {
        float[] values = new float[Length];
        new ImuChannels([name], Length).Compute(window, upright: null, values);
        return values;
    }
}
