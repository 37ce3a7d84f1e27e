namespace PluginSparse.Surrogates.Auto;

/// <summary>Fits the surrogates that have a chance on a table, and spares the time of those that have none.</summary>
internal sealed class Trials(Roster roster, RunTable runs, CancellationToken cancellation)
{
    /// <summary>The most runs that kriging learns from.</summary>
    public const int KrigingRuns = 3000;

    // Beside a grid, kriging gets fewer, since a large budget is meant to be quick.
    private const int KrigingRunsBesideGrid = 1200;

    // A grid that beats kriging on the runs off it by this factor would not be caught up with.
    private const double DecisiveLead = 10;
    private const int FewestJudges = 10;

    // Splines gain on kriging only where there are many runs and it leaves this share of their deviation unexplained.
    private const int FewestForRegression = 200;
    private const double RoomForRegression = 0.02;

    private readonly List<Candidate> _candidates = [];

    private IEnumerable<int> Outputs => Enumerable.Range(0, runs.Outputs.Count);

    private IEnumerable<int> Rows => Enumerable.Range(0, runs.Points.Count);

    /// <summary>Whether a run is at the centre of the box, where every grid begins.</summary>
    public static bool HoldsCentre(RunTable runs)
    {
        const double Rounding = 1e-9;
        double[] centre = runs.Space.Snap([.. Enumerable.Repeat(0.5, runs.Space.Dimension)]);
        return runs.Points.Any(point => Algebra.Vectors.Distance(point, centre) < Rounding);
    }

    /// <exception cref="HierarchizationException">No candidate suits the runs.</exception>
    public List<Candidate> Run()
    {
        if (TryGrid() is { } grid)
        {
            RunBeside(grid);
        }
        else if (runs.Points.Count > KrigingRuns && roster.Regression is not null)
        {
            Candidate regression = Add(Roster.RegressionName, roster.Regression);
            AddKriging(Sample(Rows.Where(row => !IsJudgeOf(regression, row)), KrigingRuns), regression);
        }
        else
        {
            Candidate? kriging = roster.Kriging is null ? null : Add(Roster.KrigingName, roster.Kriging);
            AddRegressionIfHopeful(kriging);
        }

        foreach ((string name, ISurrogate other) in roster.Others)
        {
            Add(name, other);
        }

        return _candidates.Count > 0
            ? _candidates
            : throw new HierarchizationException("too few runs lie on a sparse grid, or too few off it");
    }

    private static bool IsJudgeOf(Candidate candidate, int row) =>
        candidate.LeftOut.Any(own => double.IsFinite(own[row]));

    // A grid takes part if it holds at least as many of the runs as it leaves to judge it, or a good many.
    private Candidate? TryGrid()
    {
        const int GoodMany = 100;
        bool areManyAndExact = runs.Points.Count >= GoodMany && !runs.Noise.Any(noise => noise > 0);
        if (!areManyAndExact || !HoldsCentre(runs) || roster.Grid is null)
        {
            return null;
        }

        try
        {
            IPredictor predictor = roster.Grid.Fit(runs, cancellation);
            var grid = new Candidate(Roster.GridName, predictor, roster.Grid.LeftOutOf(runs, predictor, cancellation));
            int judges = Rows.Count(row => IsJudgeOf(grid, row));
            return judges >= FewestJudges && judges <= runs.Points.Count / 2 ? grid : null;
        }
        catch (HierarchizationException)
        {
            return null;
        }
    }

    private void RunBeside(Candidate grid)
    {
        _candidates.Add(grid);
        int[] offGrid = Sample(Rows.Where(row => IsJudgeOf(grid, row)), KrigingRuns);
        if (AddKriging(offGrid, grid) is { } pilot)
        {
            _candidates.Remove(pilot);
            if (Outputs.All(output => DecisiveLead * grid.Error(runs, output) <= pilot.Error(runs, output)))
            {
                return;
            }
        }

        // A grid's runs come coarsest first.
        int room = Math.Max(KrigingRunsBesideGrid - offGrid.Length, 0);
        AddKriging([.. offGrid, .. Rows.Where(row => !IsJudgeOf(grid, row)).Take(room)], grid);
        AddRegressionIfHopeful(_candidates.MinBy(candidate => Outputs.Max(output => RelativeError(candidate, output))));
    }

    private void AddRegressionIfHopeful(Candidate? leader)
    {
        bool isHopeful =
            leader is null
            || (
                runs.Points.Count >= FewestForRegression
                && Outputs.Any(output => RelativeError(leader, output) > RoomForRegression)
            );
        if (isHopeful && roster.Regression is not null)
        {
            Add(Roster.RegressionName, roster.Regression);
        }
    }

    private double RelativeError(Candidate candidate, int output)
    {
        double[] values = Array.FindAll(runs.Values[output], double.IsFinite);
        double mean = values.Average();
        double deviation = Candidate.Rms(Array.ConvertAll(values, value => value - mean));
        return deviation > 0 ? candidate.Error(runs, output) / deviation : 0;
    }

    private Candidate Add(string name, ISurrogate surrogate)
    {
        IPredictor predictor = surrogate.Fit(runs, cancellation);
        _candidates.Add(new Candidate(name, predictor, surrogate.LeftOutOf(runs, predictor, cancellation)));
        return _candidates[^1];
    }

    // Repeats have the same hash, so they are taken or left together, but for the last setting.
    private int[] Sample(IEnumerable<int> rows, int count) =>
        [.. rows.OrderBy(row => Repeats.Hash(runs.Points[row], runs.Seed)).Take(count)];

    // Kriging on some of the rows. It is also judged on those of the rest that judge its rival.
    private Candidate? AddKriging(int[] rows, Candidate rival)
    {
        RunTable part = runs.Rows(rows) with { Progress = runs.Progress };
        if (roster.Kriging is null || !part.Values.All(values => values.Any(double.IsFinite)))
        {
            return null;
        }

        IPredictor predictor = roster.Kriging.Fit(part, cancellation);
        IReadOnlyList<double[]> own = roster.Kriging.LeftOutOf(part, predictor, cancellation);
        int[] unseen = Sample(Rows.Where(row => IsJudgeOf(rival, row)).Except(rows), 2 * KrigingRuns);
        double[][] predicted = predictor.PredictEach(runs.Rows(unseen).Points, runs.Outputs.Count);
        double[][] leftOut = [.. Outputs.Select(_ => Enumerable.Repeat(double.NaN, runs.Points.Count).ToArray())];
        foreach (int output in Outputs)
        {
            foreach ((int row, double value) in rows.Zip(own[output]).Concat(unseen.Zip(predicted[output])))
            {
                leftOut[output][row] = value;
            }
        }

        _candidates.Add(new Candidate(Roster.KrigingName, predictor, leftOut));
        return _candidates[^1];
    }
}
