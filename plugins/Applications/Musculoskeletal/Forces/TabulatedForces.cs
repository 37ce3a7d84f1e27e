using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// Forces from a table: in the study's basis if it fits that one's grid, and else as a spline on a full grid.
/// </summary>
internal sealed class TabulatedForces : IForceSource
{
    private const string Source = "table";

    private readonly ForceTable _table;
    private readonly ParameterSpace _space;
    private readonly TensorBasis _basis;
    private readonly double _coarsen;
    private readonly TableMatch _match;
    private readonly SampledGrid? _sampled;
    private readonly List<string> _warnings = [];

    public TabulatedForces(
        ForceTable table,
        Study study,
        MusculoskeletalOptions options,
        GridOptions grid,
        Interpolator interpolator,
        IPartProvider parts
    )
    {
        _table = table;
        _space = study.Space;
        _basis = interpolator.Basis;
        _coarsen = options.Coarsen;
        _match = new TableMatch(table, _space, _basis, grid, options.Adaptive);
        if (_match.Fits)
        {
            _sampled = new SampledGrid(_space, interpolator, _match.Grid, null, _match.Grid.Count);
            if (_match.Runs.Count < table.Rows.Count)
            {
                _warnings.Add(
                    $"The grid of level {grid.Level} uses {_match.Runs.Count} of the table's {table.Rows.Count} points."
                );
            }
        }
        else if (table.SetsRanges && grid.Level is null)
        {
            CheckFullGrid(parts);
        }
        else
        {
            throw TableMisfit.Explain(table, _match, _space, _basis, grid, parts);
        }

        if (study.Budget is not null || study.Tolerance is not null)
        {
            _warnings.Add("The forces come from a table, so budget and tolerance have no effect.");
        }
    }

    public async Task<ForceSurrogates> BuildAsync(IEvaluator evaluator)
    {
        if (_sampled is null)
        {
            return ThroughFullGrid();
        }

        await _sampled.StartAsync(new Rows(_match.Runs), int.MaxValue);
        var forces = ForceSurrogates.Of(_sampled, _table.Muscles, _coarsen, Source);
        return forces with { Warnings = [.. _warnings, .. forces.Warnings] };
    }

    private static double[] EveryOther(double[] values) =>
        [.. values.Where((_, k) => k % 2 == 0 || k == values.Length - 1)];

    private void CheckFullGrid(IPartProvider parts)
    {
        if (_coarsen > 0)
        {
            throw new InputException(
                "This full table is not on the basis' grid, so it has no surpluses to coarsen by. Remove the key.",
                MusculoskeletalOptions.Key("coarsen")
            );
        }

        if (Math.Max(_table.Angles.Length, _table.Activations.Length) > FullGridSpline.MostLines)
        {
            throw new InputException(
                $"A full table may have {FullGridSpline.MostLines} angles and as many activations. Thin it out.",
                MusculoskeletalOptions.Key("forces")
            );
        }

        if (parts.ChosenName<IBasis>() is not null)
        {
            _warnings.Add(
                $"The table is a full grid that the basis '{_basis.Name}' does not have, so not-a-knot splines "
                    + "on the table's own points take its place."
            );
        }
    }

    private ForceSurrogates ThroughFullGrid()
    {
        const string Method = "the change from every other line of the table";
        Fit fit = FullGridSpline.Through(_table, _table.Angles, _table.Activations, _space, _basis);
        Fit coarser = FullGridSpline.Through(
            _table,
            EveryOther(_table.Angles),
            EveryOther(_table.Activations),
            _space,
            _basis
        );
        ErrorEstimate[] errors = SurrogateErrors.FromCoarser(fit, coarser, null);
        return new ForceSurrogates(fit, Source, Array.ConvertAll(errors, error => error with { Method = Method }))
        {
            Warnings = _warnings,
        };
    }

    // Answers for the grid's points from the table, which costs no run.
    private sealed class Rows(List<Evaluation> runs) : IEvaluator
    {
        private readonly Dictionary<(double, double), Evaluation> _runs = runs.ToDictionary(run =>
            (run.Point[0], run.Point[1])
        );

        public IReadOnlyList<Evaluation> History => runs;

        public int Remaining => 0;

        public int Parallel => 1;

        public Evaluation? Find(double[] point) => _runs.GetValueOrDefault((point[0], point[1]));

        public ValueTask<IReadOnlyList<Evaluation>> EvaluateAsync(IReadOnlyList<double[]> points) =>
            new([.. points.Select(point => Find(point)!)]);
    }
}
