using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeHar.Trainer.Readers;

/// <summary>Finds and reads the research datasets' files of numbers.</summary>
internal static class TextTable
{
    private const string Separators = " \t,;";

    /// <summary>The files at any depth whose whole name matches, in a fixed order.</summary>
    public static IReadOnlyList<(string Path, Match Name)> Find(string folder, string namePattern, string example)
    {
        var pattern = new Regex($"^{namePattern}$");
        List<(string, Match)> found = [.. Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(path => (path, name: pattern.Match(Path.GetFileName(path)))).Where(file => file.name.Success)];
        return found.Count > 0 ? found : throw new InputException($"'{folder}' has no file like {example}. Give the folder as its authors ship it.");
    }

    /// <summary>Every line that is not blank. <c>NaN</c> is a value only where the format has dropouts.</summary>
    public static IEnumerable<float[]> Rows(string path, int columns, bool dropouts = false)
    {
        int number = 0;
        foreach (string line in File.ReadLines(path))
        {
            number++;
            if (!string.IsNullOrWhiteSpace(line))
                yield return Parse(line, columns, dropouts) ?? throw new InputException($"{path}, line {number}: expected {columns} numbers. The file is damaged or of another kind; unpack it again.");
        }
    }

    /// <summary>Replaces each NaN by the last value in its column, or at the start by the first.</summary>
    public static float[] FillDropouts(float[] values, int channels)
    {
        for (int channel = 0; channel < channels; channel++)
        {
            float last = 0;
            for (int at = values.Length - channels + channel; at >= 0; at -= channels)
                last = float.IsNaN(values[at]) ? last : values[at];
            for (int at = channel; at < values.Length; at += channels)
                values[at] = last = float.IsNaN(values[at]) ? last : values[at];
        }

        return values;
    }

    public static string[] Axes(params string[] sensors) => [.. sensors.SelectMany(sensor => "xyz".Select(axis => $"{sensor}{axis}"))];

    private static float[]? Parse(ReadOnlySpan<char> line, int columns, bool dropouts)
    {
        float[] row = new float[columns];
        int count = 0;
        foreach (Range field in line.SplitAny(Separators))
        {
            if (line[field].IsEmpty)
                continue;
            if (count == columns || !float.TryParse(line[field], NumberStyles.Float, CultureInfo.InvariantCulture, out float value) || !(float.IsFinite(value) || (dropouts && float.IsNaN(value))))
                return null;
            row[count++] = value;
        }

        return count == columns ? row : null;
    }
}
