namespace PluginSparse.Optimization.Models;

/// <summary>A point that a trust region has proposed.</summary>
/// <param name="Point">The point.</param>
/// <param name="Centre">The centre at that time.</param>
/// <param name="Radius">The radius at that time.</param>
internal sealed record Trial(double[] Point, Sample Centre, double Radius)
{
    /// <summary>For a minimum of the model, its distance from the centre in radii; 0 for a probe.</summary>
    public double Length { get; init; }

    /// <summary>For the step by which the model is judged, the gain that it promised; 0 for any other trial.</summary>
    public double Promise { get; init; }

    /// <summary>Whether the model had enough points round it to be blamed for a failure.</summary>
    public bool WasInformed { get; init; }

    public bool IsStep => Promise > 0;
}
