using System.Runtime.InteropServices;

namespace EdgeHar.Trainer.Training;

/// <summary>Keeps libtorch's time out of the kernel's page-fault handler.</summary>
internal static partial class NativeHeap
{
    private const int TrimThreshold = -1, MmapThreshold = -3;

    /// <summary>By default glibc hands every freed activation back to the kernel, only to fault it in again on the next step.</summary>
    public static void KeepFreedMemory()
    {
        if (!OperatingSystem.IsLinux())
            return;
        _ = mallopt(MmapThreshold, 32 << 20);
        _ = mallopt(TrimThreshold, 1 << 30);
    }

    [LibraryImport("libc")]
    private static partial int mallopt(int parameter, int value);
}
