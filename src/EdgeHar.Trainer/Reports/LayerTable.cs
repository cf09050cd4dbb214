using EdgeHar.Runtime.Graphs;
using EdgeHar.Trainer.Terminal;

namespace EdgeHar.Trainer.Reports;

/// <summary>A graph as text, a row for each node.</summary>
internal static class LayerTable
{
    public static void Write(Graph graph, TextWriter output)
    {
        PlainTable table = new PlainTable().Right("node").Left("operation", "from", "output").Right("weights", "MACs");
        foreach ((int index, Node node) in graph.Nodes.Index())
        {
            table.AddRow(
                $"{index}",
                Describe(node.Operation),
                string.Join(", ", node.Inputs),
                $"{graph.Shapes[index]}",
                $"{graph.WeightsOf(index).Total:#,#}",
                $"{graph.MacsOf(index):#,#}");
        }

        table.WriteTo(output);
    }

    private static string Describe(Operation operation)
    {
        string name = operation.GetType().Name;
        return operation switch
        {
            Convolution { Taps: { Stride: > 1 } taps } => $"{name} {taps.Size} stride {taps.Stride}",
            Convolution { Taps: var taps } => $"{name} {taps.Size}",
            Estimate estimate => $"{name} of {estimate.Name}",
            _ => name,
        };
    }
}
