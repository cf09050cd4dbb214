namespace EdgeHar.Daemon.Commands.Doctor;

/// <summary>One line of the doctor's report.</summary>
/// <param name="Check">What was looked at.</param>
/// <param name="Status"><c>ok</c>, <c>warning</c> or <c>problem</c>.</param>
/// <param name="Message">What was found, and what to do about it.</param>
internal sealed record Finding(string Check, string Status, string Message)
{
    public string Type { get; } = "doctor";

    internal bool IsOk => Status == "ok";

    internal bool IsProblem => Status == "problem";

    public static Finding Ok(string check, string message) => new(check, "ok", message);

    public static Finding Warning(string check, string message) => new(check, "warning", message);

    public static Finding Problem(string check, string message) => new(check, "problem", message);

    public override string ToString() => $"{Status,-8} {Check,-7} {Message}";
}
