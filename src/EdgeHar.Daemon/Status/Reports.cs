using EdgeHar.Daemon.Alerts;
using EdgeHar.Sensors.Chips;

namespace EdgeHar.Daemon.Status;

/// <summary>The <c>activity</c> payload.</summary>
internal sealed record ActivityChange(string Activity, double Confidence, DateTimeOffset Since);

/// <summary>The <c>window</c> payload.</summary>
internal sealed record WindowReport(string Activity, IReadOnlyDictionary<string, double> Probabilities, double InferenceUs);

/// <summary>The <c>health</c> payload. <paramref name="Problem"/> is null, or the worst fault in words.</summary>
internal sealed record Health(
    SensorState Sensor,
    bool Watching,
    string? Problem,
    string? Chip,
    double RateHz,
    long DroppedSamples,
    long RejectedSamples,
    long SensorRestarts,
    double InferenceP50Us,
    double InferenceP99Us,
    int OutboxDepth,
    StorageState Storage,
    long DroppedMessages,
    bool UprightKnown);
