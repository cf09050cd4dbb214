using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Trainer.Architectures;

/// <summary>
/// The network of the born-again thesis's appendix: a convolution for each sensor's three axes, three more over them
/// all, and two bidirectional LSTMs. The thesis gives the layers but not their sizes.
/// </summary>
internal static class ConvBlstm
{
    public const int HeadUnits = 64;

    private const int Size = 5;
    private const int Axes = 3;

    public static int Build(GraphBuilder graph, ArchitectureOptions options)
    {
        int width = options.Width ?? 32;
        int channels = graph[GraphBuilder.Input].Channels;
        int x = Stem(firstChannel: 0);
        for (int first = Axes; first < channels; first += Axes)
            x = graph.Append(new Concat(), x, Stem(first));
        graph.EndBlock(x);

        for (int layer = 0; layer < 3; layer++)
            x = graph.EndBlock(graph.Pool(graph.Relu(graph.Conv(x, 2 * width, Size))));
        for (int layer = 0; layer < 2; layer++)
            x = graph.EndBlock(graph.Append(new BiLstm(2 * width), x));
        return graph.Mean(x);

        int Stem(int firstChannel)
        {
            var axes = new ChannelSlice(firstChannel, Math.Min(Axes, channels - firstChannel));
            return graph.Pool(graph.Relu(graph.FloatConv(graph.Append(axes, GraphBuilder.Input), width, Size)));
        }
    }
}
