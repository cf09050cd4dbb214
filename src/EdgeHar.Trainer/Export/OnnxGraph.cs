using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using static Onnx.TensorProto.Types;

namespace EdgeHar.Trainer.Export;

/// <summary>Builds an ONNX graph. Methods return the name of the value that they add.</summary>
internal sealed class OnnxGraph
{
    public GraphProto Proto { get; } = new() { Name = "edgehar" };

    public static AttributeProto Ints(string name, params long[] values) =>
        new() { Name = name, Type = AttributeProto.Types.AttributeType.Ints, Ints = { values } };

    public static AttributeProto Int(string name, long value) =>
        new() { Name = name, Type = AttributeProto.Types.AttributeType.Int, I = value };

    public static AttributeProto Text(string name, string value) =>
        new() { Name = name, Type = AttributeProto.Types.AttributeType.String, S = ByteString.CopyFromUtf8(value) };

    public static ValueInfoProto FloatValue(string name, params long[] shape)
    {
        var dimensions = shape.Select(size => new TensorShapeProto.Types.Dimension { DimValue = size });
        var tensor = new TypeProto.Types.Tensor
        {
            ElemType = (int)DataType.Float,
            Shape = new TensorShapeProto { Dim = { dimensions } },
        };
        return new ValueInfoProto { Name = name, Type = new TypeProto { TensorType = tensor } };
    }

    public string Node(string operation, string[] inputs, params AttributeProto[] attributes)
    {
        string name = $"{operation}{Proto.Node.Count}";
        Proto.Node.Add(new NodeProto
        {
            OpType = operation,
            Name = name,
            Input = { inputs },
            Output = { name },
            Attribute = { attributes },
        });
        return name;
    }

    /// <summary>Makes <paramref name="value"/> an output of the shape [1, <paramref name="length"/>].</summary>
    public void Output(string name, string value, int length)
    {
        Node("Flatten", [value]);
        Proto.Node[^1].Output[0] = name;
        Proto.Output.Add(FloatValue(name, 1, length));
    }

    public string Constant<T>(T[] values, params long[] shape)
        where T : unmanaged
    {
        DataType type = default(T) switch
        {
            float => DataType.Float,
            long => DataType.Int64,
            int => DataType.Int32,
            sbyte => DataType.Int8,
            _ => DataType.Uint8,
        };
        string name = $"c{Proto.Initializer.Count}";
        var bytes = ByteString.CopyFrom(MemoryMarshal.AsBytes(values.AsSpan()));
        Proto.Initializer.Add(new TensorProto { Name = name, DataType = (int)type, Dims = { shape }, RawData = bytes });
        return name;
    }

    public string List(params long[] values) => Constant(values, values.Length);

    /// <summary>One value for each channel, shaped to broadcast over [1, channels, sensors, time].</summary>
    public string PerChannel(float[] values) => Constant(values, values.Length, 1, 1);
}
