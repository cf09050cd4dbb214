namespace EdgeHar.Trainer.Windows;

/// <summary>Each level includes the one before.</summary>
internal enum Augmentation
{
    None,

    /// <summary>Windows move in time.</summary>
    Shift,

    /// <summary>Also another pace, vigour and slight tilt: other people with the same sensor.</summary>
    People,

    /// <summary>Also a watch on the other wrist, or turned round on its own.</summary>
    Wrists,

    /// <summary>Also any rotation, gain, offset, clipping, rate and noise: other sensors, mounted anyhow.</summary>
    Sensors,
}
