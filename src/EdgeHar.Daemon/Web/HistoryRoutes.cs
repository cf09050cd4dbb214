using EdgeHar.Daemon.History;
using EdgeHar.Daemon.Http;
using EdgeHar.Daemon.Threading;
using Microsoft.AspNetCore.Http;

namespace EdgeHar.Daemon.Web;

/// <summary>The history, drawn for the page and as a download.</summary>
/// <param name="logbook">Null where no history is kept.</param>
internal sealed class HistoryRoutes(Logbook? logbook)
{
    public Task SendWeekAsync(HttpContext context) =>
        SendAsync(context, "text/html", book => WeekHtml.Of([.. book.Days(WeekHtml.Days)]));

    public Task SendCsvAsync(HttpContext context) =>
        SendAsync(context, "text/csv", book => HistoryCsv.Of(book.Days(book.KeptDays)));

    private async Task SendAsync(HttpContext context, string type, Func<Logbook, string> read)
    {
        if (logbook is null)
        {
            await context.SendTextAsync(StatusCodes.Status404NotFound, "No history is kept, since history_days is 0.");
            return;
        }

        try
        {
            string text = await OwnThread.Run(() => read(logbook)).WaitAsync(context.RequestAborted);
            await context.SendTextAsync(StatusCodes.Status200OK, text, type);
        }
        catch (Exception error) when (Logbook.IsFailure(error))
        {
            string refusal = $"The history cannot be read: {error.Message}";
            await context.SendTextAsync(StatusCodes.Status503ServiceUnavailable, refusal);
        }
    }
}
