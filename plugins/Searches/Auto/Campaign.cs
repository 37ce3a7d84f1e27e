using PluginSparse.Searches.Auto.Steps;

namespace PluginSparse.Searches.Auto;

/// <summary>
/// The order of the default search for runs that repeat exactly: a first look, a descent and scans along the axes.
/// After that several moves take turns by their shares of the runs. docs/optimization.md has the reasons.
/// </summary>
internal sealed class Campaign
{
    // Runs per parameter without a gain, after which the best basin among hills is taken to be the one to polish.
    private const int Patience = 15;

    // Polish does not wait beyond the reserve and this many runs per parameter, since a move may take as many.
    private const int RunsOfAMove = 4;

    // The shares of the moves. On a kink the simplex gets far more.
    private const double RestartShare = 4;
    private const double HopShare = 2;
    private const double RegressionShare = 3;
    private const double ScanShare = 1.5;
    private const double GridShare = 1.5;
    private const double FunnelShare = 1;
    private const double DoubtShare = 0.3;
    private const double KinkShare = 3;

    // The longer the optimum stands, the more goes into the grid, so that the user also gets a good surrogate. After so
    // many runs, and so many more per parameter, each further hundred add the grid's share once more.
    private const double SettledRuns = 300;
    private const double SettledRunsPerParameter = 100;
    private const double RunsPerGridShare = 100;

    // In one turn the grid grows by a run for so many known ones, if that is more than other moves take.
    private const int RunsPerGridRun = 20;

    // A lower hill than this share of a line's range may be numerical noise.
    private const double RealHill = 0.02;

    private readonly SearchSpace _space;
    private readonly FirstLook _firstLook;
    private readonly SeparateAxes _separateAxes;
    private readonly GridGrowth _grid;
    private readonly Descents _descents;
    private readonly AxisScans _scans;
    private readonly DiscreteNeighbours _neighbours;
    private readonly Polish _polish;
    private readonly Move[] _moves;
    private int _lastGain;

    public Campaign(
        StudyProblem problem,
        Strand strand,
        SearchGrid grid,
        IOptimizer optimizer,
        IPartProvider parts,
        CancellationToken cancellation
    )
    {
        var random = new Random(problem.Study.Seed);
        _space = new SearchSpace(problem, strand);
        Basins = new Basins(_space, parts, random);
        Spread = new SpreadRuns(_space, random);
        _grid = new GridGrowth(_space, grid, new GridEvaluator(strand, _space), optimizer, random, cancellation);
        _firstLook = new FirstLook(_space, _grid, Spread);
        _separateAxes = new SeparateAxes(_space, Basins);
        _descents = new Descents(_space, Basins, cancellation);
        _scans = new AxisScans(_space, Basins, random);
        _neighbours = new DiscreteNeighbours(_space, Basins, _descents, random);
        var kinks = new KinkFollower(_space, Basins, parts, random, cancellation);
        _polish = new Polish(_space, Basins, new CuttingPlanes(_space, Basins, random), kinks, cancellation);
        var restarts = new Restarts(_space, Basins, Spread, _descents);
        SpareWork = new SpareWork(_space, Basins, restarts, Spread);

        // Moves that have had a turn by the time that the others begin start with some runs against them.
        int d = problem.Dimension;
        _moves =
        [
            new(new WideRegression(_space, Basins, _descents, random).RunAsync, () =>
                MayHaveRipples ? RegressionShare : 0
            ),
            new(restarts.RunAsync, () => RestartShare),
            new(new Hops(Basins, _descents, random).RunAsync, () => HopShare),
            new(new Funnel(_space, Basins, _descents).RunAsync, () => FunnelShare),
            new(_scans.RunAsync, () => ScanShare) { Spent = AxisScans.FirstSamples * d },
            new(() => kinks.DoubtAsync(_polish.IsOnKink), () => _polish.IsOnKink ? KinkShare : DoubtShare)
            {
                Spent = 3 * d,
            },
            new(GrowGridAsync, GrowingGridShare),
        ];
    }

    public Basins Basins { get; }

    public SpreadRuns Spread { get; }

    public SpareWork SpareWork { get; }

    /// <summary>Where descents came to rest. Without a real hill in sight, it is noise or rounding that stopped them.</summary>
    public IEnumerable<Sample> LocalMinima => HasSeenRealHill ? Basins.Bottoms : [];

    /// <summary>False only if no line has shown a hill, and all descents have led to one place. Null if it is unclear.</summary>
    public bool? HasSeveralBasins
    {
        get
        {
            bool hasFaintSigns = _scans.HasSeenHills || Basins.HaveEndedApart;
            return hasFaintSigns && !HasSeenRealHill ? null : HasSeenRealHill;
        }
    }

    private bool HasSeenRealHill => _scans.HighestHill > RealHill;

    private int RunsSinceGain => _space.Known.Count - _lastGain;

    // One smooth basin has no trend but its own.
    private bool MayHaveRipples => _scans.HasSeenHills || _polish.IsOnKink;

    // Among hills, polish waits while gains keep coming, since the basin may yet be left.
    private bool IsTimeToPolish =>
        !_scans.HasSeenHills
        || _space.Remaining <= Basins.Reserve + (RunsOfAMove * _space.Dimension)
        || RunsSinceGain >= Patience * _space.Dimension;

    /// <summary>Searches until the budget is spent, which halts it, or until no allowed point is left.</summary>
    public async Task RunAsync()
    {
        if (!await _firstLook.RunAsync())
        {
            return;
        }

        _space.Reprice(_space.Known);
        Basins.Scale = Merit.Spread(_space.Known.Where(sample => !sample.Failed).Select(sample => sample.Value));
        bool isASum = await _separateAxes.RunAsync();
        await _descents.DescendAsync(_space.Lowest!, isASum ? Descents.BasinRadius : Descents.WideRadius);
        await FollowUpAsync();

        // Until the constraints are met to the last digit there may be no answer at all, so that comes first.
        if (_space.Problem.HasCostlyConstraints)
        {
            await _polish.RunAsync();
        }

        await _scans.RunAsync();
        await FollowUpAsync();
        await TakeTurnsAsync();
    }

    private async ValueTask TakeTurnsAsync()
    {
        _lastGain = _space.Known.Count;
        int idleTurns = 0;
        while (_space.Remaining > 0)
        {
            if (IsTimeToPolish)
            {
                await _polish.RunAsync();
            }

            int runs = await MakeAsync(_moves.MinBy(move => move.Load)!);
            idleTurns = runs > 0 ? 0 : idleTurns + 1;
            if (idleTurns > _moves.Length && !await Spread.RunAsync(_space.Parallel))
            {
                return;
            }
        }
    }

    // Says how many runs the move took, with what followed from it.
    private async ValueTask<int> MakeAsync(Move move)
    {
        int before = _space.Known.Count;
        double record = Math.Min(Basins.Record, _space.Merit(_space.Lowest!));
        await move.MakeAsync();
        await FollowUpAsync();
        int runs = _space.Known.Count - before;
        bool hasGained = Basins.HasBeaten(record);
        _lastGain = hasGained ? _space.Known.Count : _lastGain;

        // A move that found nothing to run pays too, so that the others get their turn.
        move.Charge(Math.Max(runs, 2 * _space.Dimension), hasGained);
        return runs;
    }

    // Whatever found a point below the best basin, a descent goes on from there. Then discrete parameters are varied.
    private async ValueTask FollowUpAsync()
    {
        while (true)
        {
            Sample lowest = _space.Lowest!;
            Sample best = Basins.Leader!.Centre;
            if (_space.Merit(lowest) < _space.Merit(best) && !Basins.IsVisited(lowest))
            {
                await _descents.DescendAsync(lowest, Descents.BasinRadius);
            }
            else if (_neighbours.AreUntried(best))
            {
                await _neighbours.TryAsync(best);
            }
            else
            {
                return;
            }
        }
    }

    private async ValueTask GrowGridAsync()
    {
        int runs = Math.Max(RunsOfAMove * _space.Dimension, _space.Known.Count / RunsPerGridRun);
        await _grid.GrowAsync(Math.Min(runs, _space.Remaining - Basins.Reserve));
        await _grid.CheckMinimumAsync();
    }

    private double GrowingGridShare()
    {
        double settled = SettledRuns + (SettledRunsPerParameter * _space.Dimension);
        return GridShare * (1 + (Math.Max(RunsSinceGain - settled, 0) / RunsPerGridShare));
    }
}
