using PluginSparse.Grids;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// Makes the runs of a plan: its opening, and then round by round the best of its pools. Runs on their way are imagined
/// to give what the surrogate predicts, which keeps the next ones away from them.
/// </summary>
internal sealed class LearningSearch(Study study, Learner learner, IPlan plan) : ISearch
{
    // The opening has so many runs and so many more per parameter, within a share of the budget.
    private const int OpeningRuns = 10;
    private const int OpeningRunsPerParameter = 3;
    private const double OpeningShare = 0.4;

    // A round adds one run for so many that there are; more beyond some size, where each fit takes long.
    private const int RunsPerNewRun = 30;
    private const int ManyRuns = 150;
    private const int RunsPerNewRunOfMany = 6;

    // After so many points of the opening in a row that are known, the allowed settings are taken to be used up.
    private const int MostTries = 1000;

    private readonly IEnumerator<double[]> _opening = plan.Opening().GetEnumerator();

    public SearchTraits Traits { get; } = new() { HandlesLabels = true, HandlesNoise = true };

    private int OpeningSize
    {
        get
        {
            int wanted = OpeningRuns + (OpeningRunsPerParameter * study.Space.Dimension);
            return Math.Max(Math.Min(wanted, (int)(OpeningShare * study.Budget!.Value)), 3);
        }
    }

    public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation)
    {
        RunTable table = learner.Table(state.Finished.Select(finished => finished.Run));
        int known = table.Values.Min(values => values.Count(double.IsFinite));
        int lacking = OpeningSize - known - state.Pending.Count;
        int wanted = Math.Min(Math.Max(state.Free, lacking > 0 ? lacking : RoundSize(known)), state.Remaining);
        var batch = new Batch(state);

        // Workers that finish early get further points of the opening, until half of it is in.
        if (lacking <= 0 && 2 * known >= Math.Max(OpeningSize, 4))
        {
            AddBest(batch, wanted, learner.Follow(table, cancellation));
        }

        for (int tries = 0; batch.Points.Count < wanted && tries < MostTries && _opening.MoveNext(); tries++)
        {
            tries = batch.TryAdd(study.Space.ToUnit(_opening.Current)) ? 0 : tries;
        }

        return batch.Points.ConvertAll(point => new Proposal(point));
    }

    private static int RoundSize(int known) => 1 + (known / (known > ManyRuns ? RunsPerNewRunOfMany : RunsPerNewRun));

    private void AddBest(Batch batch, int wanted, StandIn fitted)
    {
        // Imagining costs a factorization, so a large study does it for several runs at once.
        int runsPerImagining = 1 + (int)Math.Pow((double)fitted.Table.Points.Count / ManyRuns, 2);
        StandIn standIn = fitted;
        foreach ((int turn, Pool pool) in plan.Next(fitted).Take(2 * wanted).Index())
        {
            if (turn % runsPerImagining == 0)
            {
                standIn = learner.Imagine(fitted, batch.OnTheirWay);
            }

            double[][] points = [.. pool.Points.Where((_, k) => (k - turn) % runsPerImagining == 0)];
            double[] worth = points.Length == 0 ? [] : pool.Worth(standIn, points);
            foreach (int k in Enumerable.Range(0, points.Length).OrderByDescending(k => worth[k]))
            {
                if (batch.TryAdd(study.Space.Snap(study.Space.ToUnit(points[k]))))
                {
                    break;
                }
            }

            if (batch.Points.Count == wanted)
            {
                return;
            }
        }
    }

    private sealed class Batch(SearchState state)
    {
        private readonly HashSet<double[]> _taken = new(SequenceComparer<double>.Instance);

        public List<double[]> Points { get; } = [];

        public IReadOnlyList<double[]> OnTheirWay => [.. state.Pending, .. Points];

        public bool TryAdd(double[] unit)
        {
            bool isNew = state.IsNew(unit) && _taken.Add(unit);
            if (isNew)
            {
                Points.Add(unit);
            }

            return isNew;
        }
    }
}
