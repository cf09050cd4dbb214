namespace EdgeHar.Daemon.Common.Configuration;

/// <summary>The commands that take a setting as a flag too.</summary>
[Flags]
internal enum FlagOf
{
    None = 0,

    /// <summary>And <c>demo</c>.</summary>
    Run = 1,
    Watch = 2,
    Classify = 4,
    Doctor = 8,
    Record = 16,

    /// <summary><c>status</c>, <c>test</c>, <c>backup</c>, <c>restore</c> and <c>erase-history</c>.</summary>
    Upkeep = 32,
    Setup = 64,

    /// <summary>Those that ask the running service.</summary>
    Client = 128,
    Services = Run | Watch,
}
