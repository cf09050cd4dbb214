using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeHar.Daemon;
using EdgeHar.Daemon.Mqtt;
using YamlDotNet.RepresentationModel;

namespace EdgeHar.Tests.Mqtt;

public class HomeAssistantTests
{
    /// <summary>From the schemas in Home Assistant's <c>components/mqtt</c>. It ignores keys that it does not know, so a slip would be silent.</summary>
    private static readonly Dictionary<string, (string[] Required, string[] Optional)> Schemas = new()
    {
        ["sensor"] = (["state_topic"], ["value_template", "device_class", "options", "state_class", "unit_of_measurement"]),
        ["binary_sensor"] = (["state_topic"], ["value_template", "device_class"]),
        ["event"] = (["state_topic", "event_types"], []),
        ["button"] = (["command_topic"], ["payload_press"]),
    };

    private static readonly string[] Common = ["platform", "unique_id", "name", "icon", "entity_category", "availability", "availability_mode", "json_attributes_topic", "json_attributes_template"];

    [Fact]
    public void Discovery_follows_the_schemas_and_reads_only_fields_that_are_published()
    {
        Message message = HomeAssistant.Discovery(TestDevice.Defaults, ["walking", "say \"{{ hi }}\"", "unknown"]);
        JsonObject root = JsonNode.Parse(message.Payload).AsObject(), components = root["components"].AsObject();
        Assert.Equal("homeassistant/device/edgehar_test/config", message.Topic);
        Assert.Equal(["device", "origin", "availability", "qos", "components"], root.Select(member => member.Key));
        Assert.Equal(["activity", "alert", "fall", "problem", "inference", "acknowledge", "test", "calibrate"], components.Select(member => member.Key));
        Assert.Equal(["walking", "say \"{{ hi }}\""], components["activity"]["options"].AsArray().Select(option => (string)option));
        Assert.Equal(["detected", "raised", "cancelled", "recovered", "acknowledged"], components["fall"]["event_types"].AsArray().Select(type => (string)type));
        Assert.Distinct(components.Select(component => (string)component.Value["unique_id"]));

        foreach (JsonObject component in components.Select(member => member.Value.AsObject()))
        {
            (string[] required, string[] optional) = Schemas[(string)component["platform"]];
            Assert.Empty(required.Except(component.Select(member => member.Key)));
            Assert.Empty(component.Select(member => member.Key).Except([.. required, .. optional, .. Common]));
            var payload = ((string?)component["state_topic"])?.Split('/')[^1] switch
            {
                "activity" => Json.Default.ActivityChange.Properties,
                "alert" => Json.Default.Alert.Properties,
                "health" => Json.Default.Health.Properties,
                _ => [],
            };
            Assert.Empty(Regex.Matches(component.ToJsonString(), @"value_json\.(\w+)").Select(field => field.Groups[1].Value).Except(payload.Select(property => property.Name)));
        }
    }

    [Fact]
    public void The_blueprint_is_yaml_that_uses_exactly_its_inputs()
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(Needs.InRepository("deploy/examples/home-assistant-blueprint.yaml"))));
        YamlNode root = yaml.Documents[0].RootNode;
        Assert.Equal(
            ((YamlMappingNode)root["blueprint"]["input"]).Children.Keys.Select(key => key.ToString()).Order(),
            root.AllNodes.Where(node => node.Tag == "!input").Select(node => node.ToString()).Distinct().Order());
    }

    [Fact]
    public void The_node_red_flow_is_wired_to_nodes_that_exist()
    {
        JsonArray nodes = JsonSerializer.Deserialize<JsonArray>(File.ReadAllText(Needs.InRepository("deploy/examples/node-red.json")));
        string[] wires = [.. nodes.SelectMany(node => node["wires"]?.AsArray() ?? []).SelectMany(port => port.AsArray()).Select(target => (string)target)];
        Assert.Equal(5, wires.Length);
        Assert.Empty(wires.Except(nodes.Select(node => (string)node["id"])));
    }
}
