namespace PluginSparse.Host.Scheduling;

/// <summary>When a search is asked for points.</summary>
/// <param name="Refills">Whether it is asked as soon as a worker is free, and not only when a whole batch has ended.</param>
/// <param name="Wanted">For <c>ask --count</c>: how many due runs are wanted that nobody has taken yet.</param>
internal sealed record Pace(bool Refills, int? Wanted = null)
{
    public bool WaitsForBatches => !Refills && Wanted is null;
}
