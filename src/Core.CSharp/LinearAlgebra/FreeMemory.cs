namespace StarTime.Core;

/// <summary>Whether an allocation would fit: in the machine's memory, a container's limit or <c>DOTNET_GCHeapHardLimit</c>.</summary>
internal static class FreeMemory
{
    /// <summary>Asking costs time, and whatever runs at all has room for this many bytes.</summary>
    public const long Slight = 4L << 20;

    /// <summary>Why so many more bytes cannot be had, or null if they can.</summary>
    public static string? Shortage(long bytes)
    {
        if (bytes <= Slight)
            return null;
        long all = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return bytes <= all - GC.GetTotalMemory(false) || bytes <= all - GC.GetTotalMemory(true)
            ? null
            : $"needs {Megabytes(bytes)} more, but only {Megabytes(all - GC.GetTotalMemory(false))} of the {Megabytes(all)} of memory are free";
    }

    public static void RequireMatrix(int rows, int columns)
    {
        long numbers = (long)rows * columns;
        if ((numbers > Array.MaxLength - 8 ? "is larger than an array can be" : Shortage(numbers * sizeof(double))) is string cause)
            throw new InsufficientMemoryException($"a matrix of {rows} by {columns} numbers {cause}");
    }

    private static string Megabytes(long bytes) => $"{(bytes + 999_999) / 1_000_000} MB";
}
