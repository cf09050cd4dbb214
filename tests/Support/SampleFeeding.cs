using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Signal;
using EdgeHar.Sensors;

namespace EdgeHar.Tests.Support;

/// <summary>One call for a sample, where the product has forms that copy less.</summary>
internal static class SampleFeeding
{
    public static void Push(this Recognition recognition, ImuSample sample) => recognition.TryPush(ref sample);

    public static Second? Push(this SecondMeter meter, ImuSample sample) => meter.TryAdd(sample) ? null : meter.Begin(sample);
}
