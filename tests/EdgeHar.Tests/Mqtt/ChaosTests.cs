using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace EdgeHar.Tests.Mqtt;

public class ChaosTests
{
    /// <summary>The real program and a real Mosquitto. Alerts go in over HTTP, which works while the broker does not.</summary>
    [Fact]
    public async Task Two_hundred_alerts_survive_broker_restarts_silent_links_kills_and_clock_jumps()
    {
        Needs.Program("faketime");
        string fakeTime = Directory.GetDirectories("/usr/lib").Select(folder => $"{folder}/faketime/libfaketimeMT.so.1").First(File.Exists);
        using var folder = new TempFolder();
        using Mosquitto broker = await Mosquitto.Started();
        using var link = new FlakyLink(broker.Port);
        using Subscriber home = await Subscriber.To(broker.Port);
        int port = Ports.Next();
        using var http = new HttpClient { BaseAddress = new Uri($"http://127.0.0.1:{port}") };
        string recording = folder.Write("still.csv", Synthetic.Csv((EdgeHar.Sensors.Emulation.Act.Standing, 900)));
        string settings = folder.Write("a.conf", $"broker = mqtt://127.0.0.1:{link.Port}\nbroker_timeout_s = 1\ncountdown_s = 600\nhttp_port = {port}\nstate_dir = {folder["state"]}");
        folder.Write("clock", "+0");

        var random = new Random(20);
        List<string> expected = [];
        Dictionary<string, int> faults = [];
        bool brokerUp = true;
        Child service = await StartService();
        try
        {
            for (int alert = 0; alert < 200; alert++)
            {
                await Mayhem(mayKill: true);
                string id = await Send("test");
                expected.Add($"{id} detected");

                // A kill during the countdown must end it as raised.
                if (alert == 199 || random.Next(20) == 0)
                {
                    await Kill();
                    expected.Add($"{id} raised");
                }

                await Mayhem(mayKill: false);
                if (alert < 199)
                    expected.Add($"{await Send("acknowledge")} acknowledged");
            }

            if (!brokerUp)
                await ToggleBroker();
            string[] Received() => [.. home.On("fall").Select(payload => JsonNode.Parse(payload)).Select(fall => $"{fall["id"]} {fall["event_type"]}").Distinct()];
            await Eventually.True(() => Received().Contains(expected[^1]));
            Assert.Equal(expected, Received());

            using Subscriber late = await Subscriber.To(broker.Port);
            await Eventually.True(() => late.On("alert").Length > 0);
            Assert.Equal(expected[^1], $"{late.Field("alert", "id")[0]} {late.Field("alert", "state")[0]}");

            // The faults really happened, and the clock really ran backwards.
            Assert.All((string[])["kill", "broker", "silence", "clock"], fault => Assert.InRange(faults[fault], 5, 99));
            DateTimeOffset[] times = [.. home.Field("fall", "time").Select(time => DateTimeOffset.Parse(time, System.Globalization.CultureInfo.InvariantCulture))];
            Assert.Contains(times.Zip(times.Skip(1)), pair => pair.Second < pair.First.AddDays(-1));
        }
        finally
        {
            service.Dispose();
        }

        async Task Mayhem(bool mayKill)
        {
            switch (random.Next(brokerUp ? 60 : 12))
            {
                case 0 when mayKill:
                    await Kill();
                    break;
                case 1 or 2:
                    Count("broker");
                    await ToggleBroker();
                    break;
                case 3 when brokerUp:
                    Count("silence");

                    // Silence only proves something on a link that is in use.
                    await Eventually.True(async () => (bool)(await http.GetFromJsonAsync<JsonNode>("/api/state"))["broker_connected"]);
                    link.GoSilent();
                    break;
                case 4:
                    Count("clock");
                    File.Move(folder.Write("clock.new", $"{random.Next(-300, 300):+0;-0}d"), folder["clock"], overwrite: true);
                    break;
            }
        }

        async Task ToggleBroker()
        {
            await ((brokerUp = !brokerUp) ? broker.Start() : broker.Stop());
            if (brokerUp)
                await home.Reconnect();
        }

        async Task Kill()
        {
            Count("kill");
            service.Dispose();
            service = await StartService();
        }

        async Task<Child> StartService()
        {
            Child child = Child.Daemon(
                ["run", "--config", settings, "--replay", recording],
                ("LD_PRELOAD", fakeTime), ("FAKETIME_TIMESTAMP_FILE", folder["clock"]), ("FAKETIME_NO_CACHE", "1"), ("FAKETIME_DONT_FAKE_MONOTONIC", "1"), ("FAKETIME_FORCE_MONOTONIC_FIX", "0"));
            await Eventually.True(() => child.Log.Contains("The live page is at"));
            return child;
        }

        async Task<string> Send(string command) => (string)(await (await http.PostAsJsonAsync("/api/command", new { command })).Content.ReadFromJsonAsync<JsonNode>())["id"];

        void Count(string fault) => faults[fault] = faults.GetValueOrDefault(fault) + 1;
    }
}
