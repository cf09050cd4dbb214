using System.Net;

namespace EdgeHar.Trainer.Reports;

internal sealed record Series(string Name, IEnumerable<(double X, double Y)> Points);

internal sealed record Axis(string Title, double Max = 1, double Min = 0)
{
    public const int Intervals = 5;

    /// <summary>The narrowest axis with round ticks that holds the values.</summary>
    public static Axis Around(string title, IReadOnlyList<double> values)
    {
        int[] roundDigits = [1, 2, 5];
        IEnumerable<double> steps = Enumerable.Range(-2, 12)
            .SelectMany(power => roundDigits.Select(digit => digit * Math.Pow(10, power)));
        return steps.Select(WithStep).First(axis => axis.Max >= values.Max());

        Axis WithStep(double step)
        {
            double min = Math.Floor(values.Min() / step) * step;
            return new Axis(title, min + (Intervals * step), min);
        }
    }

    public double Tick(int tick) => Min + ((Max - Min) * tick / Intervals);

    /// <summary>How far along a value lies, from 0 to 1.</summary>
    public double Share(double value) => (value - Min) / (Max - Min);
}

/// <summary>A line chart as SVG.</summary>
internal sealed class Chart(Axis x, Axis y)
{
    // The plot's place in the picture, in pixels.
    private const int Left = 48;
    private const int Top = 10;
    private const int Width = 340;
    private const int Height = 240;
    private const int Bottom = Top + Height;
    private const int PictureWidth = Left + Width + 16;
    private const int PictureHeight = Bottom + 38;
    private const int LegendLine = 15;

    private const int Intervals = Axis.Intervals;

    /// <summary>A page that holds a chart needs this in its own style.</summary>
    public const string Style = """
        svg text { font-size: 11px; fill: #566 }
        .grid { stroke: #e3e7ee }
        .ideal { stroke: #99a; stroke-dasharray: 4 }
        """;

    public bool HasDiagonal { get; init; }

    /// <summary>For a page of HTML.</summary>
    public string Draw(params IReadOnlyList<Series> series) => $"""
        <figure>
        <svg viewBox="0 0 {PictureWidth} {PictureHeight}" role="img" aria-label="{y.Title} against {x.Title}">
        {Body(series)}
        </svg><figcaption>{string.Concat(series.Select(Legend))}</figcaption></figure>
        """;

    /// <summary>A file that stands alone, with its style and its legend inside.</summary>
    public string DrawFile(params IReadOnlyList<Series> series)
    {
        int height = PictureHeight + (LegendLine * (series.Count + 1));
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{PictureWidth}" height="{height}" font-family="sans-serif">
            <style>{Style}</style><rect width="100%" height="100%" fill="#fff"/>
            {Body(series)}
            {string.Concat(series.Select(LegendInside))}
            </svg>

            """;
    }

    /// <summary>Steps of the golden angle keep neighbours apart.</summary>
    private static string Colour(int index) => $"hsl({(210 + (index * 137)) % 360} 65% 42%)";

    private static string Legend(Series line, int index) =>
        $"""<span style="color:{Colour(index)}">● {WebUtility.HtmlEncode(line.Name)}</span> """;

    private static string LegendInside(Series line, int index)
    {
        string place = $"x=\"{Left}\" y=\"{PictureHeight + (LegendLine * (index + 1))}\"";
        return $"""<text {place} style="fill:{Colour(index)}">● {WebUtility.HtmlEncode(line.Name)}</text>""";
    }

    private string Body(IReadOnlyList<Series> series)
    {
        string grid = string.Concat(Enumerable.Range(0, Intervals + 1).Select(Tick));
        string corners = $"M{Point(x.Min, y.Min)}L{Point(x.Max, y.Max)}";
        string diagonal = HasDiagonal ? $"""<path class="ideal" d="{corners}"/>""" : "";
        return $"""
            {grid}{diagonal}{string.Concat(series.Select(Line))}
            <text x="{Left + (Width / 2)}" y="{Bottom + 34}" text-anchor="middle">{x.Title}</text>
            <text transform="translate(11 {Top + (Height / 2)}) rotate(-90)" text-anchor="middle">{y.Title}</text>
            """;
    }

    private string Point(double across, double up) =>
        $"{Left + (Width * x.Share(across)):0.#},{Bottom - (Height * y.Share(up)):0.#}";

    private string Tick(int tick)
    {
        double across = x.Tick(tick);
        double up = y.Tick(tick);
        return $"""
            <path class="grid" d="M{Point(x.Min, up)}h{Width}M{Point(across, y.Min)}v-{Height}"/>
            <text x="{Left - 6}" y="{Bottom + 4 - (Height * tick / Intervals)}" text-anchor="end">{up:0.##}</text>
            <text x="{Left + (Width * tick / Intervals)}" y="{Bottom + 16}" text-anchor="middle">{across:0.##}</text>
            """;
    }

    private string Line(Series line, int index)
    {
        string points = string.Join(' ', line.Points.Select(point => Point(point.X, point.Y)).Distinct());
        return $"""<polyline fill="none" stroke-width="1.8" stroke="{Colour(index)}" points="{points}"/>""";
    }
}
