using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Models;

namespace EdgeHar.Trainer.Architectures;

internal static class Ensemble
{
    /// <summary>One model that runs every member on the same input and averages their logits. The members must share a manifest.</summary>
    public static Model Of(IReadOnlyList<Model> members)
    {
        List<Node> nodes = [members[0].Graph.Nodes[0]];
        List<Weights> weights = [members[0].Weights[0]];
        (float Low, float High) range = default;
        foreach (Model member in members)
        {
            int shift = nodes.Count - 1;
            nodes.AddRange(member.Graph.Nodes.Skip(1).Select(node => node with { Inputs = [.. node.Inputs.Select(input => input == 0 ? 0 : input + shift)] }));
            weights.AddRange(member.Weights.Skip(1));
            range = (range.Low + member.Weights[^1].Range.Low, range.High + member.Weights[^1].Range.High);
            if (shift > 0)
            {
                nodes.Add(new Node(new Add(), [shift, nodes.Count - 1]));
                weights.Add(new Weights { Range = range });
            }
        }

        int classes = members[0].Manifest.Labels.Count;
        nodes.Add(new Node(new Norm(), [nodes.Count - 1]));
        weights.Add(new Weights { Scale = [.. Enumerable.Repeat(1f / members.Count, classes)], Bias = new float[classes], Range = (range.Low / members.Count, range.High / members.Count) });
        var graph = new Graph(nodes);
        return new Model(members[^1].Manifest with { Architecture = $"{members.Count} x {members[0].Manifest.Architecture}", Macs = graph.Macs, Temperature = 1 }, graph, weights);
    }
}
