using System.CommandLine;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Signal;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Evaluating;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Commands;

/// <summary>The options that say who is scored, and with what sensor.</summary>
internal static class EvaluationFlags
{
    public static Func<ParseResult, Evaluation> AddTo(Command command)
    {
        var split = command.Choice<SplitKind>(
            "--split", "The split that the model was trained with (default subjects)");
        var validation = command.Flag<bool>(
            "--on-validation", "Score the validation subjects, to choose settings without touching the test subjects");
        var classes = command.List("--classes", "Score only windows of these labels, separated by commas");
        var upright = command.Choice<UprightSource>(
            "--upright-from", "How upright is known (default: standing for cut windows, walking for whole sessions)");
        var wornAt = command.Choice<WornAt>(
            "--worn-at", "The device's setting, and which of a dataset's sensors is scored (default waist)");
        var sensitivity = command.Choice<FallSensitivity>(
            "--fall-sensitivity", "The device's setting (default normal)");
        var partner = command.Flag<string>(
            "--with", "The model for the device's other task (default: the shipped one)");
        var rotate = command.Flag<bool>("--rotate", "Turn each recording by its own random rotation");
        var flaws = Flaws(command);
        var hole = command.Number(
            "--hole", 0, 60.0, "Fall models: lose this many seconds of each trial, at its hardest jolt");
        var holeOffset = command.Number(
            "--hole-offset", -60, 60.0, "Seconds from that jolt to the hole's start (default 0)");
        var seed = command.Number("--seed", 0, 1_000_000_000, "For the rotations (default 1)");
        return parsed => new Evaluation
        {
            Split = split(parsed) ?? default,
            OnValidation = validation(parsed),
            Classes = classes(parsed) ?? [],
            Upright = upright(parsed),
            WornAt = wornAt(parsed) ?? default,
            Sensitivity = sensitivity(parsed) ?? default,
            Partner = partner(parsed),
            Rotate = rotate(parsed),
            Flaws = flaws(parsed),
            Hole = new Hole(hole(parsed) ?? 0, holeOffset(parsed) ?? 0),
            Seed = seed(parsed) ?? 1,
        };
    }

    private static Func<ParseResult, SensorFlaws> Flaws(Command command)
    {
        var clip = command.Number("--clip", 1f, 1000, "Clip each accelerometer axis at this many g");
        var rate = command.Number("--sensor-rate", 5, 10_000.0, "Keep only this many readings a second, unfiltered");
        var noGyroscope = command.Flag<bool>("--no-gyroscope", "Zero the gyroscope");
        var offset = command.Parsed(
            "--offset",
            "Add X,Y,Z to each reading of the accelerometer, in g",
            "three numbers, X,Y,Z, from -1 to 1",
            text => Flags.ParseVector(text, largest: 1));
        return parsed => new SensorFlaws
        {
            OffsetG = offset(parsed) ?? default,
            ClipG = clip(parsed) ?? float.PositiveInfinity,
            RateHz = rate(parsed) ?? double.PositiveInfinity,
            GyroscopeGain = noGyroscope(parsed) ? 0 : 1,
        };
    }
}
