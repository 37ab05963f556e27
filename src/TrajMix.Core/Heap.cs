using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrajMix.Core;

/// <summary>For native builds, which own their runtime. Touching the heap's small pages for the first time took a third of a short fit.</summary>
internal static partial class Heap
{
    private const int HugePage = 2 << 20,
        SmallFit = 24 << 20,
        FirstRegions = 96 << 20,
        AmpleMemory = 1 << 30;

    // From Linux's mman.h.
    private const int ReadAndWrite = 3,
        PreferHugePages = 14,
        IncludeInDumps = 17,
        Collapse = 25;

    /// <summary>Asks Linux to back the heap with huge pages. Call it once, at the start. Nothing changes where Linux declines.</summary>
    public static void UseHugePages()
    {
        long memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || RuntimeFeature.IsDynamicCodeCompiled || memory < AmpleMemory)
            return;

        // The collector reserves one range, larger than the memory, and a new object lies near its start.
        var first = GCHandle.Alloc(new byte[1], GCHandleType.Pinned);
        nint start = first.AddrOfPinnedObject() & -HugePage;
        first.Free();
        if (Advise(start, (nuint)memory, PreferHugePages) != 0)
            return;

        // It opens that range in steps too small for a huge page. This opens the first part in the same way, but at once.
        _ = Protect(start, FirstRegions, ReadAndWrite);
        _ = Advise(start, FirstRegions, IncludeInDumps);
        _ = Advise(start, HugePage, Collapse);

        // A small fit then ends before the first collection.
        GC.TryStartNoGCRegion(SmallFit, disallowFullBlockingGC: true);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint start, nuint length, int access);
}
