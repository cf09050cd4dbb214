namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>A filter's length as a type, so that each gets a loop of its own with every branch compiled away.</summary>
internal interface ITaps
{
    static abstract int Count { get; }
}

internal readonly struct ThreeTaps : ITaps
{
    public static int Count => 3;
}

internal readonly struct FiveTaps : ITaps
{
    public static int Count => 5;
}

internal readonly struct FifteenTaps : ITaps
{
    public static int Count => 15;
}

/// <summary>Likewise for a tile of eight pairs of rows, and one of four.</summary>
internal readonly struct EightPairs;

internal readonly struct FourPairs;
