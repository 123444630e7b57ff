using System.Numerics;
using System.Runtime.CompilerServices;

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

    public BlockBootstrap(double[][] losses, int blockLength)
    {
        (rows, models) = (losses[0].Length, losses.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(blockLength, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(blockLength, rows);
        Blocks = (rows + blockLength - 1) / blockLength;
        int lastLength = rows - ((Blocks - 1) * blockLength);
        wholeBlocks = new Matrix(rows, models);
        lastBlocks = new Matrix(rows, models);

        var sums = new double[rows + blockLength + 1];
        for (int model = 0; model < models; model++)
        {
            double mean = Losses.Mean(losses[model]);
            for (int row = 0; row < rows + blockLength; row++)
                sums[row + 1] = sums[row] + (losses[model][row < rows ? row : row - rows] - mean);
            for (int start = 0; start < rows; start++)
            {
                wholeBlocks[start, model] = (sums[start + blockLength] - sums[start]) / rows;
                lastBlocks[start, model] = (sums[start + lastLength] - sums[start]) / rows;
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
        var starts = new int[Blocks + 1];
        for (int resample = 0; resample < resamples; resample++)
        {
            Draw(ref state, starts);
            Resample(starts.AsSpan(0, Blocks), deviations, resample);
        }
        return deviations;
    }

    /// <summary>Fills one column of the deviations from the rows at which its blocks start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resample(ReadOnlySpan<int> starts, Matrix deviations, int column)
    {
        int lanes = Vector<double>.Count;
        for (int first = 0; first < models; first += lanes)
        {
            var sum = new Vector<double>(lastBlocks.PaddedRow(starts[^1])[first..]);
            foreach (int start in starts[..^1])
                sum += new Vector<double>(wholeBlocks.PaddedRow(start)[first..]);
            for (int lane = 0; lane < Math.Min(lanes, models - first); lane++)
                deviations[first + lane, column] = sum[lane];
        }
    }

    // SplitMix64, two starts from each output: drawing would otherwise take longer than summing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(ref ulong state, Span<int> starts)
    {
        for (int block = 0; block + 1 < starts.Length; block += 2)
        {
            ulong bits = state += 0x9E3779B97F4A7C15;
            bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            bits ^= bits >> 31;
            starts[block] = (int)(((bits >> 32) * (ulong)rows) >> 32);
            starts[block + 1] = (int)(((uint)bits * (ulong)rows) >> 32);
        }
    }
}
