using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Runtime.Models;

/// <summary>
/// The .ehar format, little-endian: "EHAR", then four uint32 (format version, file length, CRC-32 of all
/// that follows it, header length), the header as JSON, and each node's weights in the order of <see cref="Write"/>.
/// </summary>
internal static class ModelFile
{
    public const uint Version = 1;
    public const int MaxBytes = 256 << 20;

    private const int VersionAt = 4, LengthAt = 8, ChecksumAt = 12, ChecksummedFrom = 16, HeaderAt = 20;

    private static ReadOnlySpan<byte> Magic => "EHAR"u8;

    public static Model Load(string path) => Naming(path, () => Read(ReadBytes(path)));

    /// <summary>Replaces the file in one step, so a reader never meets half a model.</summary>
    public static void Save(Model model, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllBytes(path + ".part", Write(model));
        File.Move(path + ".part", path, overwrite: true);
    }

    public static byte[] ReadBytes(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            if (!file.CanSeek || file.Length > MaxBytes)
                throw new ModelException($"A model must be an ordinary file of at most {MaxBytes >> 20} MiB.");
            byte[] bytes = new byte[file.Length];
            file.ReadExactly(bytes);
            return bytes;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new ModelException(File.Exists(path) ? $"The model cannot be read: {error.Message}" : "There is no such model file. Check the path.", error);
        }
    }

    /// <summary>Puts the file's name in front of any refusal.</summary>
    public static T Naming<T>(string path, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (ModelException error)
        {
            throw new ModelException($"{path}: {error.Message}", error);
        }
    }

    public static byte[] Write(Model model)
    {
        byte[] header = JsonSerializer.SerializeToUtf8Bytes(new ModelHeader(model.Manifest, model.Graph.Nodes), ModelJson.Default.ModelHeader);
        using var stream = new MemoryStream();
        stream.Write(new byte[HeaderAt]);
        stream.Write(header);
        foreach (Weights weights in model.Weights)
        {
            stream.Write(MemoryMarshal.AsBytes<float>([weights.Range.Low, weights.Range.High, .. weights.Kernel, .. weights.Threshold, .. weights.Scale, .. weights.Bias]));
            stream.Write(MemoryMarshal.AsBytes<ushort>(weights.Picks));
            stream.Write(weights.Signs);
        }

        byte[] file = stream.ToArray();
        BinaryPrimitives.WriteInt32LittleEndian(file.AsSpan(ChecksummedFrom), header.Length);
        Seal(file);
        return file;
    }

    /// <summary>Fills in the magic, version, length and checksum.</summary>
    public static void Seal(Span<byte> file)
    {
        Magic.CopyTo(file);
        BinaryPrimitives.WriteUInt32LittleEndian(file[VersionAt..], Version);
        BinaryPrimitives.WriteInt32LittleEndian(file[LengthAt..], file.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(file[ChecksumAt..], Crc32.HashToUInt32(file[ChecksummedFrom..]));
    }

    public static Model Read(ReadOnlySpan<byte> file)
    {
        CheckEnvelope(file);
        try
        {
            ReadOnlySpan<byte> rest = file[HeaderAt..];
            byte[] json = Take<byte>(ref rest, BinaryPrimitives.ReadInt32LittleEndian(file[ChecksummedFrom..]));
            ModelHeader header = JsonSerializer.Deserialize(json, ModelJson.Default.ModelHeader) ?? throw Malformed("its header is empty");
            header.Manifest.Validate();
            var graph = new Graph(header.Nodes);
            if (graph.Shapes[0] != new Shape(header.Manifest.Window, header.Manifest.Channels.Count) || graph.Shapes[^1].Channels != header.Manifest.Labels.Count)
                throw Malformed("its manifest and its network disagree about the window, channels or labels");

            var weights = new Weights[graph.Count];
            for (int node = 0; node < graph.Count; node++)
                weights[node] = ReadWeights(ref rest, graph, node);
            return rest.IsEmpty ? new Model(header.Manifest, graph, weights) : throw Malformed("it has more weights than its network");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or OverflowException)
        {
            throw Malformed(error.Message.TrimEnd('.'));
        }
    }

    private static void CheckEnvelope(ReadOnlySpan<byte> file)
    {
        if (!Magic.StartsWith(file[..Math.Min(file.Length, Magic.Length)]))
            throw new ModelException("This is not an EdgeHar model. Give an .ehar file from edgehar-train, or an .onnx file.");
        if (file.Length < HeaderAt)
            throw new ModelException($"The model is truncated: it has only {file.Length} bytes. Copy it again.");

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(file[VersionAt..]);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(file[LengthAt..]);
        if (version > Version)
            throw new ModelException($"The model has the newer format version {version}; this release reads up to {Version}. Update EdgeHar.");
        if (file.Length < length)
            throw new ModelException($"The model is truncated: it has {file.Length} of {length} bytes. Copy it again.");
        if (version == 0 || file.Length != length || Crc32.HashToUInt32(file[ChecksummedFrom..]) != BinaryPrimitives.ReadUInt32LittleEndian(file[ChecksumAt..]))
            throw new ModelException("The model is corrupt: its checksum does not match. Copy it again.");
    }

    private static Weights ReadWeights(ref ReadOnlySpan<byte> rest, Graph graph, int node)
    {
        WeightCounts counts = graph.WeightsOf(node);
        float[] range = TakeFinite(ref rest, 2);
        var weights = new Weights
        {
            Range = (range[0], range[1]),
            Kernel = TakeFinite(ref rest, counts.Kernel),
            Threshold = TakeFinite(ref rest, counts.Threshold),
            Scale = TakeFinite(ref rest, counts.Scale),
            Bias = TakeFinite(ref rest, counts.Bias),
            Picks = Take<ushort>(ref rest, counts.Picks),
            Signs = Take<byte>(ref rest, checked(counts.Signs + 7) / 8),
        };
        return graph.Nodes[node].Operation is LegoConv lego && weights.Picks.Max() >= lego.Bricks
            ? throw Malformed("a filter picks a brick that does not exist")
            : weights;
    }

    private static float[] TakeFinite(ref ReadOnlySpan<byte> rest, int count)
    {
        float[] values = Take<float>(ref rest, count);
        return values.All(float.IsFinite) ? values : throw Malformed("a weight is not a number");
    }

    private static unsafe T[] Take<T>(ref ReadOnlySpan<byte> rest, int count)
        where T : unmanaged
    {
        if (count < 0 || count > rest.Length / sizeof(T))
            throw Malformed("it ends before its weights do");
        T[] values = MemoryMarshal.Cast<byte, T>(rest[..(count * sizeof(T))]).ToArray();
        rest = rest[(count * sizeof(T))..];
        return values;
    }

    private static ModelException Malformed(string fault) => new($"The model is malformed: {fault}. Train or export it again.");
}
