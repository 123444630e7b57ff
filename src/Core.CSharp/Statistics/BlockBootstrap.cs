using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StarTime.Core;

/// <summary>
/// The circular block bootstrap of several means at once. Every block's sum is tabulated, one model a vector lane,
/// so a resample costs one addition a block instead of one a row and model.
/// </summary>
internal sealed class BlockBootstrap
{
    private readonly int rows;
    private readonly int models;
    private readonly Matrix wholeBlocks;
    private readonly Matrix lastBlocks;
    private readonly double[] sums;

    public BlockBootstrap(double[][] losses, int blockLength)
    {
        (rows, models) = (losses[0].Length, losses.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(blockLength, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(blockLength, rows);
        Blocks = (rows + blockLength - 1) / blockLength;
        int lastLength = rows - ((Blocks - 1) * blockLength);
        wholeBlocks = new Matrix(rows, models);
        lastBlocks = new Matrix(rows, models);

        sums = new double[wholeBlocks.Stride];
        var running = new double[rows + blockLength + 1];
        for (int model = 0; model < models; model++)
        {
            double mean = Losses.Mean(losses[model]);
            for (int row = 0; row < rows + blockLength; row++)
                running[row + 1] = running[row] + (losses[model][row < rows ? row : row - rows] - mean);
            for (int start = 0; start < rows; start++)
            {
                wholeBlocks[start, model] = (running[start + blockLength] - running[start]) / rows;
                lastBlocks[start, model] = (running[start + lastLength] - running[start]) / rows;
            }
        }
    }

    /// <summary>Blocks in a resample. The last is cut so that the resample is as long as the sample.</summary>
    public int Blocks { get; }

    /// <summary>Resampled less observed mean loss: a row for each model and a column for each resample.</summary>
    public Matrix Deviations(int resamples, int seed)
    {
        var deviations = new Matrix(models, resamples);
        ulong state = (ulong)seed;
        var pairs = new ulong[Matrix.Pad((Blocks + 1) / 2)];
        ReadOnlySpan<int> starts = MemoryMarshal.Cast<ulong, int>(pairs)[..Blocks];
        for (int resample = 0; resample < resamples; resample++)
        {
            state = Draw(state, (ulong)rows, pairs);
            Sum(starts, deviations, resample);
        }
        return deviations;
    }

    /// <summary>Fills one column of the deviations from the rows at which its blocks start.</summary>
    public void Resample(ReadOnlySpan<int> starts, Matrix deviations, int column)
    {
        if (starts.Length != Blocks || starts.ContainsAnyExceptInRange(0, rows - 1))
            throw new ArgumentException($"A resample is {Blocks} rows below {rows}.", nameof(starts));
        Sum(starts, deviations, column);
    }

    private void Sum(ReadOnlySpan<int> starts, Matrix deviations, int column)
    {
        if (WideLanes.IsSupported)
            Sum<WideLanes, Vector512<double>>(starts, deviations, column);
        else
            Sum<NativeLanes, Vector<double>>(starts, deviations, column);
    }

    // Two running sums, so that an addition need not wait for the one before it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum<TLanes, T>(ReadOnlySpan<int> starts, Matrix deviations, int column)
        where TLanes : ILanes<T>
        where T : struct
    {
        nint stride = wholeBlocks.Stride;
        for (int first = 0; first < models; first += TLanes.Count)
        {
            ref double whole = ref wholeBlocks[0, first];
            T even = TLanes.Load(ref lastBlocks[starts[^1], first], 0), odd = TLanes.Broadcast(0);
            int block = 0;
            for (; block + 2 < starts.Length; block += 2)
            {
                even = TLanes.Add(even, TLanes.Load(ref whole, starts[block] * stride));
                odd = TLanes.Add(odd, TLanes.Load(ref whole, starts[block + 1] * stride));
            }
            if (block + 1 < starts.Length)
                even = TLanes.Add(even, TLanes.Load(ref whole, starts[block] * stride));
            TLanes.Store(TLanes.Add(even, odd), ref sums[0], first);
        }
        for (int model = 0; model < models; model++)
            deviations[model, column] = sums[model];
    }

    // SplitMix64 in vector lanes, two starts from each output: drawing would otherwise take longer than summing.
    // Each output depends only on its place in the stream, so the width of a vector changes nothing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong Draw(ulong state, ulong rows, Span<ulong> pairs)
    {
        const ulong Step = 0x9E3779B97F4A7C15;
        Vector<ulong> states = Vector.CreateSequence(state + Step, Step);
        for (int first = 0; first < pairs.Length; first += Vector<ulong>.Count)
        {
            Vector<ulong> bits = (states ^ (states >>> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EB;
            bits ^= bits >>> 31;
            Vector<ulong> low = ((bits & new Vector<ulong>(uint.MaxValue)) * rows) >>> 32;
            Vector<ulong> high = ((bits >>> 32) * rows) >>> 32;
            (low | (high << 32)).CopyTo(pairs[first..]);
            states += new Vector<ulong>(Step * (ulong)Vector<ulong>.Count);
        }
        return state + (Step * (ulong)pairs.Length);
    }
}
