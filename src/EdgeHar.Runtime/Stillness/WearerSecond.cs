namespace EdgeHar.Runtime.Stillness;

/// <summary>How a wearer is held up, as far as can be told.</summary>
internal enum Stance
{
    /// <summary>Sitting, or between two postures.</summary>
    Neither,

    /// <summary>Far from upright. While upright is not known, anyone who does not walk.</summary>
    Down,
    OnFeet,
}

/// <summary>What one second showed of the wearer.</summary>
/// <param name="Activity">As it is published.</param>
/// <param name="Stance">By the posture and the activity together.</param>
/// <param name="IsStepping">Whether the rhythm and the model agree on a gait, whichever way the belt is turned.</param>
/// <param name="HasMoved">Whether it was more than breathing or a twitch.</param>
/// <param name="HasStoodUp">True once for each time.</param>
/// <param name="IsWorn">Null while that cannot be told.</param>
internal readonly record struct WearerSecond(
    string Activity, Stance Stance, bool IsStepping, bool HasMoved, bool HasStoodUp, bool? IsWorn);
