using System.CommandLine;
using System.Text.Json;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Models;
using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Export;

namespace EdgeHar.Trainer.Commands;

/// <summary>The commands that need neither data nor libtorch.</summary>
internal static class ModelCommands
{
    public static Command Init(TextWriter output)
    {
        var command = new Command("init", "Write a model with seeded random weights, for timing.");
        var architecture = ArchitectureFlags.AddTo(command);
        var channels = command.Number("--channels", 1, 1024, "Input channels (default 6)");
        var window = command.Number("--window", 8, 16384, "Samples in a window (default 128)");
        var classes = command.Number("--classes", 2, 1024, "Classes (default 12)");
        var seed = command.Number("--seed", 0, 1_000_000_000, "Default 1");
        var path = command.Required<string>("--output", "The .ehar file to write", "-o");
        command.SetAction(parsed =>
        {
            ModelFile.Save(Architecture.Untrained(architecture(parsed), new Shape(window(parsed) ?? 128, channels(parsed) ?? 6), classes(parsed) ?? 12, seed(parsed) ?? 1), Ending(path(parsed), ".ehar"));
            ReportSaved(path(parsed), output);
        });
        return command;
    }

    public static Command Export(TextWriter output)
    {
        var command = new Command("export", "Write a model as ONNX, with its manifest in the metadata.");
        var model = command.Positional("model", "An .ehar file");
        var path = command.Required<string>("--output", "The .onnx file to write", "-o");
        var int8 = command.Flag<bool>("--int8", "Quantise a float model to 8 bits");
        command.SetAction(parsed =>
        {
            File.WriteAllBytes(Ending(path(parsed), ".onnx"), OnnxExporter.Export(ModelFile.Load(model(parsed)), int8(parsed)));
            ReportSaved(path(parsed), output);
        });
        return command;
    }

    public static Command Inspect(TextWriter output)
    {
        var command = new Command("inspect", "Show a model's layers, size, MACs and manifest.");
        var model = command.Positional("model", "An .ehar or .onnx file");
        command.SetAction(parsed =>
        {
            using Classifier classifier = Classifier.Load(model(parsed));
            if (classifier.Backend == "native")
                WriteLayers(ModelFile.Load(model(parsed)).Graph, output);
            output.WriteLine($"{new FileInfo(model(parsed)).Length:N0} bytes, {classifier.Manifest.Macs:N0} MACs a window");
            output.WriteLine();
            foreach (JsonProperty entry in JsonSerializer.SerializeToElement(classifier.Manifest, ModelJson.Default.ModelManifest).EnumerateObject())
                output.WriteLine($"{entry.Name,-20} {(entry.Value.ValueKind == JsonValueKind.Array ? string.Join(", ", entry.Value.EnumerateArray()) : entry.Value)}");
        });
        return command;
    }

    /// <summary>The extension picks the back end when a model is loaded, so a wrong one would make a file that cannot be.</summary>
    public static string Ending(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase) ? path : throw new InputException($"The output '{path}' must end in {extension}.");

    public static void ReportSaved(string path, TextWriter output) => output.WriteLine($"Saved {path} ({new FileInfo(path).Length / 1000.0:0.0} KB).");

    private static void WriteLayers(Graph graph, TextWriter output)
    {
        output.WriteLine($"{"node",4}  {"operation",-24}{"from",-9}{"output",-12}{"weights",10}{"MACs",13}");
        foreach ((int index, Node node) in graph.Nodes.Index())
        {
            string name = node.Operation.GetType().Name + (node.Operation is Convolution { Taps: var taps } ? $" {taps.Size}{(taps.Stride > 1 ? $" stride {taps.Stride}" : "")}" : "");
            output.WriteLine($"{index,4}  {name,-24}{string.Join(", ", node.Inputs),-9}{graph.Shapes[index],-12}{graph.WeightsOf(index).Total,10:#,#}{graph.MacsOf(index),13:#,#}".TrimEnd());
        }

        output.Write($"{graph.WeightCount:N0} weights, ");
    }
}
