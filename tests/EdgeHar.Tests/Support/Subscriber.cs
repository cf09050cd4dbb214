using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeHar.Tests.Support;

internal sealed record Received(string Topic, string Payload, bool Retained);

/// <summary>Collects every message, in a persistent session that outlives the broker's restarts.</summary>
internal sealed class Subscriber : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<Received> _messages = new();
    private MqttClientOptions _options;

    public IReadOnlyList<Received> Messages => [.. _messages];

    public static async Task<Subscriber> To(int port, string? user = null, string? password = null)
    {
        var subscriber = new Subscriber();
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).WithCleanSession(false).WithSessionExpiryInterval(3600);
        subscriber._options = (user is null ? options : options.WithCredentials(user, password)).Build();
        subscriber._client.ApplicationMessageReceivedAsync += received =>
        {
            subscriber._messages.Enqueue(new Received(received.ApplicationMessage.Topic, received.ApplicationMessage.ConvertPayloadToString(), received.ApplicationMessage.Retain));
            return Task.CompletedTask;
        };
        await subscriber.Reconnect();
        await subscriber._client.SubscribeAsync("#", MqttQualityOfServiceLevel.AtLeastOnce);
        return subscriber;
    }

    public async Task Reconnect()
    {
        await Eventually.True(() => !_client.IsConnected);
        await Eventually.True(async () =>
        {
            try
            {
                return (await _client.ConnectAsync(_options)).ResultCode == MqttClientConnectResultCode.Success;
            }
            catch (Exception error) when (error is MQTTnet.Exceptions.MqttCommunicationException or InvalidOperationException)
            {
                return false;
            }
        });
    }

    /// <summary>The payloads on every topic that ends in <paramref name="name"/>.</summary>
    public string[] On(string name) => [.. _messages.Where(message => message.Topic.EndsWith($"/{name}", StringComparison.Ordinal)).Select(message => message.Payload)];

    public string[] Field(string name, string field) => [.. On(name).Select(payload => JsonNode.Parse(payload)[field]?.ToString())];

    public Task Publish(string topic, string payload, bool retain = false) => _client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain);

    public void Dispose() => _client.Dispose();
}
