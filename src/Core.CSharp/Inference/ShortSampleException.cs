namespace StarTime.Core;

/// <summary>The rows are too few for what was asked. The pipeline tells this apart from a fault of its own.</summary>
internal sealed class ShortSampleException(string message) : ArgumentException(message);
