namespace PluginSparse.Host.Scheduling;

/// <summary>Tells a gain that matters from polish, whatever the scale and offset of the objective.</summary>
internal sealed class Gains
{
    // A feasible run gains if it beats the last gain by this share of the way from an ordinary run to that one.
    private const double CostShare = 1e-6;

    // While no run is feasible, one gains if it cuts the violation by this share.
    private const double ViolationShare = 0.01;

    // Most runs crowd round the best one and a few may be huge, so an ordinary run is this quantile of the costs.
    private const double OrdinaryQuantile = 0.75;

    private readonly List<double> _costs = [];
    private Evaluation? _mark;
    private double _ordinary;
    private int _sortedAt;

    /// <summary>Takes in the next run, and says whether it is a gain. Small gains count once they add up.</summary>
    public bool Add(Evaluation run)
    {
        if (run.IsFeasible)
        {
            AddCost(run.Cost);
        }

        if (!run.IsBetterThan(_mark) || !Matters(run))
        {
            return false;
        }

        _mark = run;
        return true;
    }

    private bool Matters(Evaluation better)
    {
        if (_mark is null)
        {
            return true;
        }

        return _mark.IsFeasible
            ? _mark.Cost - better.Cost > CostShare * (_ordinary - _mark.Cost)
            : better.Violation < (1 - ViolationShare) * _mark.Violation;
    }

    // Sorting only when the count has doubled keeps the work per run constant.
    private void AddCost(double cost)
    {
        _costs.Add(cost);
        if (_costs.Count >= 2 * _sortedAt)
        {
            _costs.Sort();
            _ordinary = _costs[(int)(OrdinaryQuantile * (_costs.Count - 1))];
            _sortedAt = _costs.Count;
        }
    }
}
