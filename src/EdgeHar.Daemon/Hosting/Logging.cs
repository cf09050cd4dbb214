using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;

namespace EdgeHar.Daemon.Hosting;

/// <summary>One line an event, without stack traces unless debugging. Under systemd a syslog priority replaces the time, which the journal adds.</summary>
internal sealed class Logging(TextWriter writer, bool journal, bool debugging) : ILogEventSink
{
    private readonly MessageTemplateTextFormatter _message = new("{Message:l}", CultureInfo.InvariantCulture);

    public static Logger Create(TextWriter writer, LogEventLevel level) => new LoggerConfiguration()
        .MinimumLevel.Is(level)
        .MinimumLevel.Override("Microsoft", level == LogEventLevel.Debug ? LogEventLevel.Information : LogEventLevel.Fatal + 1)
        .WriteTo.Sink(new Logging(writer, Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null && Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is not null, level == LogEventLevel.Debug))
        .CreateLogger();

    public void Emit(LogEvent logEvent)
    {
        using var text = new StringWriter();
        _message.Format(logEvent, text);
        (int priority, string word) = logEvent.Level switch
        {
            >= LogEventLevel.Error => (3, "error: "),
            LogEventLevel.Warning => (4, "warning: "),
            LogEventLevel.Information => (6, ""),
            _ => (7, ""),
        };
        string detail = logEvent.Exception is null ? "" : debugging ? $" {logEvent.Exception}" : $" {logEvent.Exception.Message}";
        writer.WriteLine($"{(journal ? $"<{priority}>" : $"{logEvent.Timestamp:HH:mm:ss} {word}")}{text.ToString().ReplaceLineEndings(" ")}{detail}");
    }
}
