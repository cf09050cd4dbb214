using System.Text.Json.Serialization;
using EdgeHar.Daemon.Common.Notifications;
using EdgeHar.Sensors.Chips;

namespace EdgeHar.Daemon.Device.Outlets.Page;

/// <summary>What the page reads and sends. The member names are public: add to them, rename none.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters =
    [
        typeof(SnakeCase<AlertOutcome>),
        typeof(SnakeCase<AlertState>),
        typeof(SnakeCase<Cause>),
        typeof(SnakeCase<DeliveryStage>),
        typeof(SnakeCase<MotionLevel>),
        typeof(SnakeCase<SensorState>),
        typeof(SnakeCase<StorageState>),
    ])]
[JsonSerializable(typeof(PageCommand))]
[JsonSerializable(typeof(PageState))]
[JsonSerializable(typeof(PhoneSetup))]
[JsonSerializable(typeof(ServiceStatus))]
internal sealed partial class PageJson : JsonSerializerContext;
