using System.Net;

namespace EdgeHar.Trainer.Reports;

internal sealed record Series(string Name, IEnumerable<(double X, double Y)> Points);

/// <summary>A line chart as inline SVG, with both axes from zero.</summary>
internal static class Chart
{
    private const int Left = 48, Top = 10, Width = 340, Height = 240;

    public static string Lines(string xTitle, string yTitle, double xMax, double yMax, IReadOnlyList<Series> series, bool diagonal = false)
    {
        string Point((double X, double Y) point) => $"{Left + (Width * point.X / xMax):0.#},{Top + Height - (Height * point.Y / yMax):0.#}";
        string Colour(int index) => $"hsl({(210 + (index * 137)) % 360} 65% 42%)";

        IEnumerable<string> grid = Enumerable.Range(0, 6).Select(tick => $"""
            <path class="grid" d="M{Point((0, yMax * tick / 5))}h{Width}M{Point((xMax * tick / 5, 0))}v-{Height}"/>
            <text x="{Left - 6}" y="{Top + Height + 4 - (Height * tick / 5)}" text-anchor="end">{yMax * tick / 5:0.##}</text>
            <text x="{Left + (Width * tick / 5)}" y="{Top + Height + 16}" text-anchor="middle">{xMax * tick / 5:0.##}</text>
            """);
        IEnumerable<string> lines = series.Select((line, index) =>
            $"""<polyline fill="none" stroke-width="1.8" stroke="{Colour(index)}" points="{string.Join(' ', line.Points.Select(Point).Distinct())}"/>""");
        IEnumerable<string> legend = series.Select((line, index) => $"""<span style="color:{Colour(index)}">● {WebUtility.HtmlEncode(line.Name)}</span> """);
        return $"""
            <figure><svg viewBox="0 0 {Left + Width + 16} {Top + Height + 38}" role="img" aria-label="{yTitle} against {xTitle}">
            {string.Concat(grid)}{(diagonal ? $"""<path class="ideal" d="M{Point((0, 0))}L{Point((xMax, yMax))}"/>""" : "")}{string.Concat(lines)}
            <text x="{Left + (Width / 2)}" y="{Top + Height + 34}" text-anchor="middle">{xTitle}</text>
            <text transform="translate(11 {Top + (Height / 2)}) rotate(-90)" text-anchor="middle">{yTitle}</text>
            </svg><figcaption>{string.Concat(legend)}</figcaption></figure>
            """;
    }
}
