using System.Text.Json.Serialization;

namespace EdgeHar.Runtime.Graphs;

/// <summary>What a node computes. The discriminators are part of the .ehar format.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "op")]
[JsonDerivedType(typeof(Input), "input")]
[JsonDerivedType(typeof(Conv), "conv")]
[JsonDerivedType(typeof(BinaryConv), "binary_conv")]
[JsonDerivedType(typeof(LegoConv), "lego_conv")]
[JsonDerivedType(typeof(Dense), "dense")]
[JsonDerivedType(typeof(Norm), "norm")]
[JsonDerivedType(typeof(Relu), "relu")]
[JsonDerivedType(typeof(Add), "add")]
[JsonDerivedType(typeof(MaxPool), "max_pool")]
[JsonDerivedType(typeof(MeanOverTime), "mean")]
[JsonDerivedType(typeof(Concat), "concat")]
[JsonDerivedType(typeof(Slice), "slice")]
[JsonDerivedType(typeof(ChannelSlice), "channel_slice")]
[JsonDerivedType(typeof(SplitSensors), "split_sensors")]
[JsonDerivedType(typeof(BiLstm), "bilstm")]
[JsonDerivedType(typeof(Estimate), "estimate")]
internal abstract record Operation
{
    internal virtual int Arity => 1;

    /// <summary>Checks that the inputs suit this operation, and gives the shape it produces.</summary>
    public virtual Shape Infer(ReadOnlySpan<Shape> inputs) => inputs[0];

    public virtual WeightCounts Weights(Shape input) => default;

    /// <summary>Multiply-accumulates for one window.</summary>
    public virtual long Macs(Shape input, Shape output) => 0;
}

internal sealed record Input(int Time, int Channels) : Operation
{
    internal override int Arity => 0;

    public override Shape Infer(ReadOnlySpan<Shape> inputs) => new(Time, Channels);
}

/// <summary>Every convolution is trained with a batch norm after it, and stored with that folded in.</summary>
internal abstract record Convolution(int Filters, Taps Taps) : Operation
{
    /// <summary>Mismatch counts are held in 16 bits.</summary>
    public const int MaxDepth = ushort.MaxValue;

    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        long depth = (long)Taps.Size * inputs[0].Channels;
        Graph.Require(depth <= MaxDepth, $"a filter has more than {MaxDepth} weights");
        return inputs[0] with { Time = Taps.OutputTime(inputs[0].Time), Channels = Filters };
    }

    /// <summary>Weights in one filter.</summary>
    public int Depth(Shape input) => Taps.Size * input.Channels;

    public override long Macs(Shape input, Shape output) => (long)output.Length * Depth(input);
}

/// <summary>y = kernel · x + bias, padded with zeros.</summary>
internal sealed record Conv(int Filters, Taps Taps) : Convolution(Filters, Taps)
{
    public override WeightCounts Weights(Shape input) => new()
    {
        Kernel = checked(Filters * Depth(input)),
        Bias = Filters,
    };
}

/// <summary>
/// y = scale · (signs · s) + bias, where s is −1 if x &lt; threshold and +1 otherwise, padded with +1.
/// </summary>
internal sealed record BinaryConv(int Filters, Taps Taps) : Convolution(Filters, Taps)
{
    public override WeightCounts Weights(Shape input) => new()
    {
        Signs = checked(Filters * Depth(input)),
        Threshold = input.Channels,
        Scale = Filters,
        Bias = Filters,
    };
}

/// <summary>
/// A convolution whose filters are each stacked from one shared brick per fragment of the input channels.
/// </summary>
internal sealed record LegoConv(int Filters, Taps Taps, int Fragments, int Bricks) : Convolution(Filters, Taps)
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        int channels = inputs[0].Channels;
        bool splitsEvenly = Fragments > 0 && channels % Fragments == 0;
        Graph.Require(splitsEvenly, $"{channels} channels do not split into {Fragments} fragments");

        int mostBricks = Math.Min(Filters, ushort.MaxValue);
        Graph.Require(Bricks > 0 && Bricks <= mostBricks, $"{Filters} filters cannot have {Bricks} bricks");
        return base.Infer(inputs);
    }

    public override WeightCounts Weights(Shape input) => new()
    {
        Kernel = checked(Bricks * Depth(input)) / Fragments,
        Picks = checked(Filters * Fragments),
        Scale = Filters,
        Bias = Filters,
    };

    public override long Macs(Shape input, Shape output) => (long)output.Sensors * output.Time * Bricks * Depth(input);
}

/// <summary>A fully connected layer over the whole input, flattened as it lies, with all its sensors.</summary>
internal sealed record Dense(int Units) : Operation
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs) => new(1, Units);

    public override WeightCounts Weights(Shape input) => new() { Kernel = checked(Units * input.Length), Bias = Units };

    public override long Macs(Shape input, Shape output) => (long)Units * input.Length;
}

/// <summary>A batch norm that follows no convolution: y = scale · x + bias.</summary>
internal sealed record Norm : Operation
{
    public override WeightCounts Weights(Shape input) => new() { Scale = input.Channels, Bias = input.Channels };
}

internal sealed record Relu : Operation;

internal sealed record Add : Operation
{
    internal override int Arity => 2;

    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        Graph.Require(inputs[0] == inputs[1], $"{inputs[0]} cannot be added to {inputs[1]}");
        return inputs[0];
    }
}

/// <summary>The maximum of each whole run of <paramref name="Size"/> time steps.</summary>
internal sealed record MaxPool(int Size) : Operation
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs) =>
        inputs[0] with { Time = new Taps(Size, Size, 0, 0).OutputTime(inputs[0].Time) };
}

internal sealed record MeanOverTime : Operation
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs) => inputs[0] with { Time = 1 };
}

/// <summary>Joins two tensors along channels.</summary>
internal sealed record Concat : Operation
{
    internal override int Arity => 2;

    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        bool lineUp = inputs[0].Time == inputs[1].Time && inputs[0].Sensors == inputs[1].Sensors;
        Graph.Require(lineUp, $"{inputs[0]} cannot be joined to {inputs[1]}");
        return inputs[0] with { Channels = inputs[0].Channels + inputs[1].Channels };
    }
}

/// <summary>A run of time steps.</summary>
internal sealed record Slice(int Start, int Length) : Operation
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        bool fits = Start >= 0 && (long)Start + Length <= inputs[0].Time;
        Graph.Require(fits, $"a slice of {Length} steps does not fit {inputs[0].Time}");
        return inputs[0] with { Time = Length };
    }
}

/// <summary>A run of channels.</summary>
internal sealed record ChannelSlice(int Start, int Length) : Operation
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        bool fits = Start >= 0 && (long)Start + Length <= inputs[0].Channels;
        Graph.Require(fits, $"a slice of {Length} channels does not fit {inputs[0].Channels}");
        return inputs[0] with { Channels = Length };
    }
}

/// <summary>
/// Makes each channel a sensor of its own. The layers that follow treat them all alike, with the same weights, until a
/// <see cref="Dense"/> reads them together.
/// </summary>
internal sealed record SplitSensors : Operation
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        Graph.Require(inputs[0].Sensors == 1, "its sensors are split twice");
        return new Shape(inputs[0].Time, Channels: 1) { Sensors = inputs[0].Channels };
    }
}

/// <summary>
/// An LSTM that runs forwards and one that runs backwards, from zero states, with their outputs side by side. The
/// kernel is [direction][gate][unit][input channels, then units]; the gates are input, forget, cell and output.
/// </summary>
internal sealed record BiLstm(int Units) : Operation
{
    public const int Directions = 2;
    public const int Gates = 4;

    public override Shape Infer(ReadOnlySpan<Shape> inputs) =>
        inputs[0] with { Channels = checked(Directions * Units) };

    public override WeightCounts Weights(Shape input)
    {
        int rows = checked(Directions * Gates * Units);
        return new() { Kernel = checked(rows * (input.Channels + Units)), Bias = rows };
    }

    public override long Macs(Shape input, Shape output) => (long)input.Sensors * input.Time * Weights(input).Kernel;
}

/// <summary>A named number that the model gives beside its classes: y = centre + spread · x.</summary>
internal sealed record Estimate(string Name, float Centre, float Spread) : Operation
{
    public override Shape Infer(ReadOnlySpan<Shape> inputs)
    {
        Graph.Require(inputs[0].Length == 1, $"the estimate '{Name}' reads {inputs[0]} values, not one");
        Graph.Require(float.IsFinite(Centre) && float.IsFinite(Spread), $"the scale of '{Name}' is not a number");
        return inputs[0];
    }
}
