namespace PluginSparse.Searches.Auto;

/// <summary>Decides when to spend a run on finding out whether runs repeat, and when their noise begins to matter.</summary>
internal sealed class NoiseCheck(Study study)
{
    // Gains that keep coming are more than luck. So the test waits until there has been none for this many runs and one
    // more for every other parameter, but at most until this share of the budget, or so many runs per parameter.
    private const int Stall = 4;
    private const double LatestShare = 0.6;
    private const int LatestRunsPerParameter = 20;

    // A budget below this cannot spare the run.
    private const int SmallestBudget = 8;

    // Noise below this share of a number's spread over the first runs is in its last digits, and never matters.
    private const double LastDigits = 1e-7;

    // Noise in the cost matters from this share of the differences among the best runs on, by which descents steer.
    private const double Disturbing = 0.01;

    private readonly NoiseWatch _watch = new(study);

    // The lowest costs, as many as the first runs.
    private readonly List<double> _lowest = [];
    private Evaluation? _best;
    private int _lastGain;
    private int _seen;

    // Enough for the first look along each axis.
    private int FirstRuns => (2 * study.Space.Dimension) + 1;

    /// <summary>Takes in the new runs, and says whether the noise now matters.</summary>
    public bool FindsNoise(IReadOnlyList<Observation> finished)
    {
        _watch.Observe(finished);
        for (; _seen < finished.Count; _seen++)
        {
            Add(finished[_seen].Run);
        }

        if (!_watch.IsNoisy || _lowest.Count == 0)
        {
            return false;
        }

        IEnumerable<Evaluation> successes = finished.Select(own => own.Run).Where(run => run.Failure is null);
        Evaluation[] first = [.. successes.Take(2 * FirstRuns)];
        bool IsFelt(Func<Evaluation, double> part) => Deviation(part) > LastDigits * Merit.Spread(first.Select(part));
        bool disturbsCost = IsFelt(Cost) && Deviation(Cost) > Disturbing * (_lowest[^1] - _lowest[0]);
        bool disturbsConstraint = study.Constraints.Where((_, k) => IsFelt(run => run.Constraints[k])).Any();

        // The first look serves both searches, so it is not cut short.
        bool hasLookedRound = finished.Count >= Math.Min(FirstRuns, study.Budget ?? int.MaxValue);
        return hasLookedRound && (disturbsCost || disturbsConstraint);
    }

    /// <summary>The repeat that tells whether there is noise, if it is time for that.</summary>
    public Proposal? Test(SearchState state)
    {
        int d = study.Space.Dimension;
        int budget = study.Budget ?? int.MaxValue;
        int runs = state.Finished.Count;
        bool hasStalled = runs - Math.Max(_lastGain, FirstRuns) >= Stall + (d / 2);
        bool isLate = state.Remaining - state.Free <= (1 - LatestShare) * budget || runs >= LatestRunsPerParameter * d;
        return budget >= SmallestBudget && (hasStalled || isLate) ? _watch.Test() : null;
    }

    private static double Cost(Evaluation run) => run.Cost;

    // Noise of unknown size may be of any.
    private double Deviation(Func<Evaluation, double> part) =>
        _watch.Stated(part) ?? _watch.Measured(part) ?? double.PositiveInfinity;

    private void Add(Evaluation run)
    {
        if (run.IsBetterThan(_best))
        {
            _best = run;
            _lastGain = _seen + 1;
        }

        if (run.Failure is null)
        {
            int place = _lowest.BinarySearch(run.Cost);
            _lowest.Insert(place < 0 ? ~place : place, run.Cost);
            _lowest.RemoveRange(Math.Min(FirstRuns, _lowest.Count), Math.Max(_lowest.Count - FirstRuns, 0));
        }
    }
}
