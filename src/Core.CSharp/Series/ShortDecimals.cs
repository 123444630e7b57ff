using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StarTime.Core;

/// <summary>Reads the numbers that fill most data files, several times sooner than a general parser does.</summary>
internal static class ShortDecimals
{
    // Up to here a whole number is an exact double, as the powers of ten are, so their quotient is correctly rounded.
    private const long LargestExact = 1L << 53;
    private const int MostDigits = 18;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];

    /// <summary>The value of about 15 digits or fewer, with perhaps a minus before them and a point among them, or else NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Read(ReadOnlySpan<char> text, out bool hasPoint)
    {
        bool negative = !text.IsEmpty && text[0] == '-';
        if (negative)
            text = text[1..];
        long whole = 0;
        int at = Append(text, 0, ref whole), decimals = 0;
        hasPoint = at < text.Length && text[at] == '.';
        if (hasPoint)
        {
            decimals = text.Length - at - 1;
            at = Append(text, at + 1, ref whole);
        }
        if (at < text.Length || text.Length - (hasPoint ? 1 : 0) is 0 or > MostDigits)
            return double.NaN;
        for (; whole > LargestExact; whole /= 10)
        {
            if (whole % 10 != 0 || decimals-- == 0)
                return double.NaN;
        }
        double size = whole / PowersOfTen[decimals];
        return negative ? -size : size;
    }

    /// <summary>The same for a stretch of a longer text, where a processor can take sixteen characters at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Read(char[] text, int start, int length, out bool hasPoint)
    {
        if (!Sse41.IsSupported || (uint)(length - 1) >= 16 || start + length < 16)
            return ReadApart(text.AsSpan(start, length), out hasPoint);
        ReadOnlySpan<ushort> last = MemoryMarshal.Cast<char, ushort>(text.AsSpan(start + length - 16, 16));
        Vector128<byte> letters = Sse2.PackUnsignedSaturate(Vector128.Create(last).AsInt16(), Vector128.Create(last[8..]).AsInt16());
        int minus = text[start] == '-' ? 1 : 0;
        Vector128<sbyte> places = Vector128<sbyte>.Indices;
        Vector128<byte> inside = Vector128.GreaterThanOrEqual(places, Vector128.Create((sbyte)(16 - length + minus))).AsByte();
        uint points = (Vector128.Equals(letters, Vector128.Create((byte)'.')) & inside).ExtractMostSignificantBits();
        int point = 31 - BitOperations.LeadingZeroCount(points);
        hasPoint = points != 0;

        // The digits before the point move up into its place, and a zero comes in from the left.
        Vector128<sbyte> sources = places + Vector128.LessThanOrEqual(places, Vector128.Create((sbyte)point));
        Vector128<byte> digits = Ssse3.Shuffle((letters - Vector128.Create((byte)'0')) & inside, sources.AsByte());
        Vector128<short> pairs = Ssse3.MultiplyAddAdjacent(digits, Vector128.Create((short)0x010A).AsSByte());
        Vector128<int> fours = Sse2.MultiplyAddAdjacent(pairs, Vector128.Create(0x0001_0064).AsInt16());
        Vector128<int> eights = Sse2.MultiplyAddAdjacent(Sse41.PackUnsignedSaturate(fours, fours).AsInt16(), Vector128.Create(0x0001_2710).AsInt16());
        long whole = (100_000_000L * eights[0]) + eights[1];
        if (Vector128.GreaterThanAny(digits, Vector128.Create((byte)9)) || whole > LargestExact || length - minus <= (hasPoint ? 1 : 0))
            return double.NaN;
        return whole / PowersOfTen[(15 - point) & 15] * (1 - (2 * minus));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ReadApart(ReadOnlySpan<char> text, out bool hasPoint) => Read(text, out hasPoint);

    // Returns where the digits end. Four are taken at once where there are that many.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Append(ReadOnlySpan<char> text, int at, ref long whole)
    {
        for (; BitConverter.IsLittleEndian && at + 4 <= text.Length; at += 4)
        {
            ulong digits = MemoryMarshal.Read<ulong>(MemoryMarshal.AsBytes(text.Slice(at, 4))) ^ 0x0030_0030_0030_0030;
            if (((digits | (digits + 0x0006_0006_0006_0006)) & 0xFFF0_FFF0_FFF0_FFF0) != 0)
                break;
            whole = (10_000 * whole) + (long)((digits * 0x03E8_0064_000A_0001) >> 48);
        }
        for (; at < text.Length && char.IsAsciiDigit(text[at]); at++)
            whole = (10 * whole) + (text[at] - '0');
        return at;
    }
}
