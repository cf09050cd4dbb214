namespace EdgeHar.Trainer.Reproduction.Pages;

internal static class MarkdownTable
{
    /// <summary>The first <paramref name="textColumns"/> are set left, and the numbers after them right.</summary>
    public static void WriteHeader(this TextWriter table, int textColumns, params IReadOnlyList<string> headers)
    {
        table.WriteRow(headers);
        table.WriteLine($"|{string.Concat(headers.Select((_, column) => column < textColumns ? "---|" : "--:|"))}");
    }

    public static void WriteRow(this TextWriter table, params IReadOnlyList<string> cells) =>
        table.WriteLine($"| {string.Join(" | ", cells)} |");
}
