using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StarTime.Core;

/// <summary>The loops behind <see cref="Kernels"/>, which has checked their bounds.</summary>
internal static class Kernels<TLanes, T>
    where TLanes : ILanes<T>
    where T : struct
{
    public static double Dot(ref double left, ref double right, int length)
    {
        T even = default, odd = default;
        nint i = 0, lanes = TLanes.Count;
        for (; i + (2 * lanes) <= length; i += 2 * lanes)
        {
            even = TLanes.MultiplyAdd(TLanes.Load(ref left, i), TLanes.Load(ref right, i), even);
            odd = TLanes.MultiplyAdd(TLanes.Load(ref left, i + lanes), TLanes.Load(ref right, i + lanes), odd);
        }
        if (i + lanes <= length)
        {
            even = TLanes.MultiplyAdd(TLanes.Load(ref left, i), TLanes.Load(ref right, i), even);
            i += lanes;
        }
        double sum = TLanes.Sum(TLanes.Add(even, odd));
        for (; i < length; i++)
            sum += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ref double target, double scale, ref double source, int length)
    {
        T factor = TLanes.Broadcast(scale);
        nint i = 0;
        for (; i + TLanes.Count <= length; i += TLanes.Count)
            TLanes.Store(TLanes.MultiplyAdd(factor, TLanes.Load(ref source, i), TLanes.Load(ref target, i)), ref target, i);
        for (; i < length; i++)
            Unsafe.Add(ref target, i) += scale * Unsafe.Add(ref source, i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractFrom(ref double whole, ref double target, int width)
    {
        for (nint i = 0; i < width; i += TLanes.Count)
            TLanes.Store(TLanes.Subtract(TLanes.Load(ref whole, i), TLanes.Load(ref target, i)), ref target, i);
    }

    // Several registers at a time hide the latency of each sum. Six or three cover the 20 lags of the commonest problem.
    public static void CombineRows(ref double rows, nint stride, ReadOnlySpan<double> weights, ref double target, int width)
    {
        nint column = 0, lanes = TLanes.Count;
        for (; column + (6 * lanes) <= width && column + (8 * lanes) != width; column += 6 * lanes)
            CombineSix(ref Unsafe.Add(ref rows, column), stride, weights, ref Unsafe.Add(ref target, column));
        for (; column + (4 * lanes) <= width; column += 4 * lanes)
            CombineFour(ref Unsafe.Add(ref rows, column), stride, weights, ref Unsafe.Add(ref target, column));
        for (; column + (3 * lanes) <= width; column += 3 * lanes)
        {
            T first = default, second = default, third = default;
            nint at = column;
            foreach (double weight in weights)
            {
                T factor = TLanes.Broadcast(weight);
                first = TLanes.MultiplyAdd(factor, TLanes.Load(ref rows, at), first);
                second = TLanes.MultiplyAdd(factor, TLanes.Load(ref rows, at + lanes), second);
                third = TLanes.MultiplyAdd(factor, TLanes.Load(ref rows, at + (2 * lanes)), third);
                at += stride;
            }
            TLanes.Store(first, ref target, column);
            TLanes.Store(second, ref target, column + lanes);
            TLanes.Store(third, ref target, column + (2 * lanes));
        }
        if (column == width)
            return;

        // With one register left, both sums are of that one.
        nint last = width - lanes, next = column;
        T lower = default, upper = default;
        foreach (double weight in weights)
        {
            T factor = TLanes.Broadcast(weight);
            lower = TLanes.MultiplyAdd(factor, TLanes.Load(ref rows, next), lower);
            upper = TLanes.MultiplyAdd(factor, TLanes.Load(ref rows, next + last - column), upper);
            next += stride;
        }
        TLanes.Store(lower, ref target, column);
        TLanes.Store(upper, ref target, last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CombineFour(ref double row, nint stride, ReadOnlySpan<double> weights, ref double target)
    {
        T a = default, b = default, c = default, d = default;
        nint lanes = TLanes.Count;
        foreach (double weight in weights)
        {
            T factor = TLanes.Broadcast(weight);
            (a, b) = (TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 0), a), TLanes.MultiplyAdd(factor, TLanes.Load(ref row, lanes), b));
            (c, d) = (TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 2 * lanes), c), TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 3 * lanes), d));
            row = ref Unsafe.Add(ref row, stride);
        }
        StorePair(a, b, ref target, 0);
        StorePair(c, d, ref target, 2 * lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CombineSix(ref double row, nint stride, ReadOnlySpan<double> weights, ref double target)
    {
        T a = default, b = default, c = default, d = default, e = default, f = default;
        nint lanes = TLanes.Count;
        foreach (double weight in weights)
        {
            T factor = TLanes.Broadcast(weight);
            (a, b) = (TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 0), a), TLanes.MultiplyAdd(factor, TLanes.Load(ref row, lanes), b));
            (c, d) = (TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 2 * lanes), c), TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 3 * lanes), d));
            (e, f) = (TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 4 * lanes), e), TLanes.MultiplyAdd(factor, TLanes.Load(ref row, 5 * lanes), f));
            row = ref Unsafe.Add(ref row, stride);
        }
        StorePair(a, b, ref target, 0);
        StorePair(c, d, ref target, 2 * lanes);
        StorePair(e, f, ref target, 4 * lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair(T first, T second, ref double target, nint offset)
    {
        TLanes.Store(first, ref target, offset);
        TLanes.Store(second, ref target, offset + TLanes.Count);
    }

    public static void DotRows(ref double rows, nint stride, ref double vector, int width, Span<double> target)
    {
        int row = 0;
        for (; row + 4 <= target.Length; row += 4)
        {
            ref double top = ref Unsafe.Add(ref rows, row * stride);
            T first = default, second = default, third = default, fourth = default;
            for (nint i = 0; i < width; i += TLanes.Count)
            {
                T entries = TLanes.Load(ref vector, i);
                first = TLanes.MultiplyAdd(entries, TLanes.Load(ref top, i), first);
                second = TLanes.MultiplyAdd(entries, TLanes.Load(ref top, i + stride), second);
                third = TLanes.MultiplyAdd(entries, TLanes.Load(ref top, i + (2 * stride)), third);
                fourth = TLanes.MultiplyAdd(entries, TLanes.Load(ref top, i + (3 * stride)), fourth);
            }
            TLanes.Sums(first, second, third, fourth).CopyTo(target[row..]);
        }
        for (; row < target.Length; row++)
        {
            T sum = default;
            for (nint i = 0; i < width; i += TLanes.Count)
                sum = TLanes.MultiplyAdd(TLanes.Load(ref vector, i), TLanes.Load(ref rows, (row * stride) + i), sum);
            target[row] = TLanes.Sum(sum);
        }
    }

    public static void AddOuter(ref double rows, nint stride, ReadOnlySpan<double> weights, ref double vector, int width)
    {
        nint column = 0, lanes = TLanes.Count;
        for (; column + (4 * lanes) <= width; column += 4 * lanes)
        {
            (T a, T b) = (TLanes.Load(ref vector, column), TLanes.Load(ref vector, column + lanes));
            (T c, T d) = (TLanes.Load(ref vector, column + (2 * lanes)), TLanes.Load(ref vector, column + (3 * lanes)));
            ref double row = ref Unsafe.Add(ref rows, column);
            foreach (double weight in weights)
            {
                AddPair(TLanes.Broadcast(weight), a, b, ref row, 0);
                AddPair(TLanes.Broadcast(weight), c, d, ref row, 2 * lanes);
                row = ref Unsafe.Add(ref row, stride);
            }
        }
        for (; column + (2 * lanes) <= width; column += 2 * lanes)
        {
            (T a, T b) = (TLanes.Load(ref vector, column), TLanes.Load(ref vector, column + lanes));
            ref double row = ref Unsafe.Add(ref rows, column);
            foreach (double weight in weights)
            {
                AddPair(TLanes.Broadcast(weight), a, b, ref row, 0);
                row = ref Unsafe.Add(ref row, stride);
            }
        }
        if (column < width)
        {
            T entries = TLanes.Load(ref vector, column);
            nint at = column;
            foreach (double weight in weights)
            {
                TLanes.Store(TLanes.MultiplyAdd(TLanes.Broadcast(weight), entries, TLanes.Load(ref rows, at)), ref rows, at);
                at += stride;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPair(T factor, T first, T second, ref double row, nint offset) =>
        StorePair(
            TLanes.MultiplyAdd(factor, first, TLanes.Load(ref row, offset)),
            TLanes.MultiplyAdd(factor, second, TLanes.Load(ref row, offset + TLanes.Count)),
            ref row,
            offset);
}
