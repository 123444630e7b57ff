namespace StarTime.Core;

/// <summary>The size of an <see cref="EdgeModel"/>.</summary>
/// <param name="Components">How many principal components.</param>
/// <param name="ComponentLags">The order of their vector autoregression.</param>
/// <param name="RemainderLags">The highest order of a series' own autoregression, below which BIC chooses.</param>
internal sealed record EdgeOrders(int Components, int ComponentLags, int RemainderLags)
{
    /// <summary>A component for every 3 series and 40 periods, up to 6, and a lag for every 20 periods a component, up to 3.</summary>
    public static EdgeOrders For(int series, int periods)
    {
        int components = Math.Min(6, Math.Min(series / 3, periods / 40));
        return new EdgeOrders(components, components == 0 ? 0 : Math.Min(3, periods / (20 * components)), Math.Clamp(periods / 40, 1, 6));
    }
}
