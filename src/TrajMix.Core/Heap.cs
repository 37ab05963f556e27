using System.Runtime;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrajMix.Core;

/// <summary>For native builds, which own their runtime. Touching the heap's small pages for the first time took a third of a short fit.</summary>
internal static partial class Heap
{
    private const int HugePage = 2 << 20,
        SmallFit = 24 << 20,
        FirstRegions = 96 << 20,
        AmpleMemory = 1 << 30,
        ManyRows = 30_000_000;

    // From Linux's mman.h.
    private const int ReadAndWrite = 3,
        PreferHugePages = 14,
        IncludeInDumps = 17,
        Collapse = 25;

    /// <summary>
    /// Asks Linux to back the heap with huge pages, within the range that the collector says it has reserved. Call it once, at the start.
    /// Nothing changes where Linux declines.
    /// </summary>
    public static void UseHugePages()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || RuntimeFeature.IsDynamicCodeCompiled)
            return;
        GCSettings.LatencyMode = GCLatencyMode.Batch;
        GetRange(out nint lowest, out nint highest);
        if (highest == lowest || HoldWithin(highest - lowest) < AmpleMemory)
            return;

        // A new object shows where in that range the collector starts.
        var first = GCHandle.Alloc(new byte[1], GCHandleType.Pinned);
        nint start = first.AddrOfPinnedObject() & -HugePage;
        first.Free();
        if (start < lowest || start + FirstRegions > highest || Advise(start, (nuint)(highest - start), PreferHugePages) != 0)
            return;

        // It opens that range in steps too small for a huge page. This opens the first part in the same way, but at once.
        _ = Protect(start, FirstRegions, ReadAndWrite);
        _ = Advise(start, FirstRegions, IncludeInDumps);
        _ = Advise(start, HugePage, Collapse);

        // A small fit then ends before the first collection.
        GC.TryStartNoGCRegion(SmallFit, disallowFullBlockingGC: true);
    }

    /// <summary>
    /// Gives back what one step through very large data has left behind. With memory to spare the collector would wait, and the steps'
    /// peaks would add up.
    /// </summary>
    public static void Reclaim(int rows)
    {
        if (rows >= ManyRows)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    // Under ulimit -v the range may be smaller than the memory. The collector, and our checks of size, must then plan for less.
    private static long HoldWithin(long range)
    {
        long memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes,
            usable = range / 5 * 4;
        if (usable >= memory)
            return memory;
        AppContext.SetData("GCHeapHardLimit", (ulong)usable);
        GC.RefreshMemoryLimit();
        return usable;
    }

    // In heap.c.
    [LibraryImport("trajmix_heap", EntryPoint = "trajmix_heap_range")]
    private static partial void GetRange(out nint lowest, out nint highest);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint start, nuint length, int access);
}
