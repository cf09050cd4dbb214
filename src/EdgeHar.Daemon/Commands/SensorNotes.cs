using EdgeHar.Runtime.Conditioning;

namespace EdgeHar.Daemon.Commands;

/// <summary>Tells whoever plays a recording what was found wrong with its sensor, each thing once.</summary>
internal sealed class SensorNotes(string recording, TextWriter log)
{
    private readonly HashSet<SensorFaultKind> _faultsNamed = [];
    private int _zeros;
    private int _spikes;

    public void Count(BadReading reading)
    {
        if (reading == BadReading.Zeros)
            _zeros++;
        else
            _spikes++;
    }

    public void Name(SensorFault? fault, double time)
    {
        if (fault is not null && _faultsNamed.Add(fault.Kind))
            Say($"warning: at {time:0} s: {fault.Message}");
    }

    /// <summary>Call it when the recording has been played.</summary>
    public void Summarise(AccelerometerCalibration? learned = null)
    {
        if (_zeros > 0)
            Say($"left out {_zeros} readings of all zeros, as a sleeping sensor gives. They count as a gap.");
        if (_spikes > 0)
            Say($"left out {_spikes} impossible readings, as from a flipped bit. They count as gaps.");
        if (learned is { Rests.Count: > 0 })
            Say($"learned from its still moments that the accelerometer has {learned.Describe()}, and corrected that.");
    }

    private void Say(string note) => log.WriteLine($"{recording}: {note}");
}
