using System.Globalization;
using System.Text.RegularExpressions;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>Reads a dataset's list of its subjects. Only one task needs it, so it may be missing.</summary>
internal static class People
{
    /// <summary>
    /// Everyone with a line that matches <paramref name="row"/>, by its group <c>person</c>. It also has the groups
    /// <c>age</c> and, if they are, <c>female</c>.
    /// </summary>
    public static Dictionary<string, Person> Read(string folder, string fileName, string row)
    {
        Dictionary<string, Person> people = [];
        IEnumerable<string> files = Directory.EnumerateFiles(folder, fileName, SearchOption.AllDirectories);
        IEnumerable<string> lines = files.Order(StringComparer.Ordinal).SelectMany(File.ReadLines);
        foreach (Match match in lines.Select(line => Regex.Match(line, row)).Where(match => match.Success))
        {
            int age = int.Parse(match.Groups["age"].Value, CultureInfo.InvariantCulture);
            people[match.Groups["person"].Value] = new Person(age, match.Groups["female"].Success);
        }

        return people;
    }
}
