using EdgeHar.Runtime;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Chips;
using EdgeHar.Sensors.Signal;

using var imu = new Imu(bus: 1);
using var model = Classifier.Load(Path.Combine(AppContext.BaseDirectory, "models", "activity.ehar"));
var activities = new ActivityRecognizer(model) { Upright = new(1, 0, 0) };
var resampler = new Resampler(model.Manifest.RateHz, even =>
{
    if (activities.Push(even.Acceleration, even.Rotation)) Console.WriteLine(activities.Smoothed);
}, onGap: activities.Restart);
while (true)
    foreach (ImuSample sample in imu.Read())
        resampler.Push(sample);
