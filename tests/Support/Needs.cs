namespace EdgeHar.Tests.Support;

/// <summary>Things that a test needs from outside. Without them it skips, with the reason.</summary>
internal static class Needs
{
    /// <summary>Tests that use libtorch share its global seed, so they run one at a time.</summary>
    public const string Torch = "torch";

    /// <summary>The virtual Pi keeps real time, so it needs a core to itself.</summary>
    public const string WholeCore = "whole core";

    public static string Repository { get; } = FindRepository();

    public static bool RunsSlowTests => Environment.GetEnvironmentVariable("EDGEHAR_TEST_SLOW") == "1";

    public static string InRepository(string path) => Path.Combine(Repository, path);

    public static string Data(string name)
    {
        string path = Path.Combine(Environment.GetEnvironmentVariable("EDGEHAR_DATA") ?? "", name);
        bool exists = Path.IsPathRooted(path) && Path.Exists(path);
        Assert.SkipUnless(exists, $"Needs the real data '{name}' in the folder that EDGEHAR_DATA names.");
        return path;
    }

    public static string Program(string name)
    {
        string searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        string[] folders = [.. searchPath.Split(Path.PathSeparator), "/usr/sbin"];
        string? path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs {name} on the PATH.");
        return path;
    }

    /// <summary>The package of this source, or of an earlier <paramref name="release"/>.</summary>
    public static string Package(string architecture, string release = "")
    {
        string? folder = Environment.GetEnvironmentVariable("EDGEHAR_TEST_PACKAGES");
        Assert.SkipWhen(
            folder is null,
            "Needs the packages from deploy/release in the folder that EDGEHAR_TEST_PACKAGES names.");
        return Directory.GetFiles(Path.Combine(folder, release), $"edgehar_*_{architecture}.deb").Single();
    }

    public static string VirtualPi() => FileNamedBy("EDGEHAR_TEST_VM", "the program that boots a virtual Pi");

    public static string NodeRed() => FileNamedBy("EDGEHAR_TEST_NODE_RED", "red.js of the npm package node-red");

    /// <summary>Debian's own Python, since another on the PATH would not see Debian's modules.</summary>
    public static async Task<string> Python(params string[] modules)
    {
        string python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Program("python3");
        Outcome import = await Child.Run(python, "-c", $"import {string.Join(", ", modules)}");
        Assert.SkipUnless(import.Code == 0, $"Needs {python} with the modules {string.Join(" and ", modules)}.");
        return python;
    }

    public static TimeZoneInfo Zone(string id)
    {
        Assert.SkipUnless(TimeZoneInfo.TryFindSystemTimeZoneById(id, out TimeZoneInfo zone), $"Needs the time zone {id}.");
        return zone;
    }

    /// <summary>For a test that takes several seconds of a core, so that a plain <c>dotnet test</c> stays quick.</summary>
    public static void Time() => Assert.SkipUnless(RunsSlowTests, "Is slow. EDGEHAR_TEST_SLOW=1 runs it.");

    public static void Linux() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux.");

    private static string FileNamedBy(string variable, string what)
    {
        string? path = Environment.GetEnvironmentVariable(variable);
        Assert.SkipWhen(path is null, $"Needs {what}, named by {variable}.");
        Assert.True(File.Exists(path), $"{variable} names {path}, which does not exist.");
        return Path.GetFullPath(path);
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "EdgeHar.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
