using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StarTime.Core;

/// <summary>The arithmetic of one vector register, so that a kernel is written once for every width.</summary>
internal interface ILanes<T>
    where T : struct
{
    static abstract int Count { get; }

    static abstract T Broadcast(double value);

    static abstract T Load(ref double source, nint offset);

    static abstract void Store(T value, ref double target, nint offset);

    static abstract T Add(T left, T right);

    static abstract T Subtract(T left, T right);

    static abstract T Multiply(T left, T right);

    static abstract T MultiplyAdd(T left, T right, T addend);

    static abstract T Min(T left, T right);

    static abstract T Max(T left, T right);

    static abstract T Abs(T value);

    static abstract double Sum(T value);

    /// <summary>The sum of each, to the last bit as <see cref="Sum"/> gives it.</summary>
    static abstract Vector256<double> Sums(T a, T b, T c, T d);

    /// <summary>One bit for each lane in which the left is greater.</summary>
    static abstract uint Greater(T left, T right);
}

/// <summary>Eight lanes. <see cref="Vector{T}"/> stays at four even where these are accelerated.</summary>
internal readonly struct WideLanes : ILanes<Vector512<double>>
{
    public static bool IsSupported => Vector512.IsHardwareAccelerated;

    public static int Count => 8;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(ref double source, nint offset) => Vector512.LoadUnsafe(ref source, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<double> value, ref double target, nint offset) =>
        value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector512<double> Add(Vector512<double> left, Vector512<double> right) => left + right;

    public static Vector512<double> Subtract(Vector512<double> left, Vector512<double> right) => left - right;

    public static Vector512<double> Multiply(Vector512<double> left, Vector512<double> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MultiplyAdd(Vector512<double> left, Vector512<double> right, Vector512<double> addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    public static Vector512<double> Min(Vector512<double> left, Vector512<double> right) => Vector512.MinNative(left, right);

    public static Vector512<double> Max(Vector512<double> left, Vector512<double> right) => Vector512.MaxNative(left, right);

    public static Vector512<double> Abs(Vector512<double> value) => Vector512.Abs(value);

    public static double Sum(Vector512<double> value) => Vector512.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d) =>
        Vector256.Create(Sum(a), Sum(b), Sum(c), Sum(d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Greater(Vector512<double> left, Vector512<double> right) =>
        (uint)Vector512.GreaterThan(left, right).ExtractMostSignificantBits();
}

/// <summary>The width that the runtime prefers, which every processor has.</summary>
internal readonly struct NativeLanes : ILanes<Vector<double>>
{
    public static int Count => Vector<double>.Count;

    public static Vector<double> Broadcast(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ref double source, nint offset) => Vector.LoadUnsafe(ref source, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> value, ref double target, nint offset) =>
        value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector<double> Add(Vector<double> left, Vector<double> right) => left + right;

    public static Vector<double> Subtract(Vector<double> left, Vector<double> right) => left - right;

    public static Vector<double> Multiply(Vector<double> left, Vector<double> right) => left * right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MultiplyAdd(Vector<double> left, Vector<double> right, Vector<double> addend) =>
        Vector.MultiplyAddEstimate(left, right, addend);

    public static Vector<double> Min(Vector<double> left, Vector<double> right) => Vector.MinNative(left, right);

    public static Vector<double> Max(Vector<double> left, Vector<double> right) => Vector.MaxNative(left, right);

    public static Vector<double> Abs(Vector<double> value) => Vector.Abs(value);

    public static double Sum(Vector<double> value) => Vector.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sums(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d)
    {
        if (!Avx.IsSupported || Count != 4)
            return Vector256.Create(Sum(a), Sum(b), Sum(c), Sum(d));
        Vector256<double> left = Avx.HorizontalAdd(a.AsVector256(), b.AsVector256()), right = Avx.HorizontalAdd(c.AsVector256(), d.AsVector256());
        return Avx.Permute2x128(left, right, 0x21) + Avx.Blend(left, right, 0b1100);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Greater(Vector<double> left, Vector<double> right)
    {
        Vector<long> greater = Vector.GreaterThan(left, right);
        return Count switch
        {
            2 => greater.AsVector128().ExtractMostSignificantBits(),
            4 => greater.AsVector256().ExtractMostSignificantBits(),
            _ => (uint)greater.AsVector512().ExtractMostSignificantBits(),
        };
    }
}
