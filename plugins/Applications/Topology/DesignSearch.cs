using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Topology;

/// <summary>The online phase: it improves a design in stages, each on a better surrogate than the last.</summary>
internal sealed class DesignSearch
{
    /// <summary>The optimizer seeks out the surrogate's errors, so the grid has to follow the design in many small steps.</summary>
    public const int Stages = 8;

    // The filter starts this much wider and shrinks over these first stages, which leads past many poor local minima.
    private const double Widening = 2;
    private const double WideStages = 3;

    // The longest step in the first stage and in later ones, as a share of a parameter's range.
    private const double FirstMove = 0.2;
    private const double LaterMove = 0.1;

    // Splines overshoot beside a kink, wherever the grid is still coarse. After the wide stages, the variables of a cell
    // that has one stay this near to where the grid was refined, and in each further stage nearer by that factor.
    private const double FirstLeash = 0.2;
    private const double Shortening = 0.6;

    // The optimizer aims this share below the volume and may miss its aim by half of that, so the limit holds after rounding.
    private const double Margin = 1e-4;

    // A stage has converged when this many designs together gain less than that share of the compliance.
    private const int Window = 20;
    private const double LeastGain = 1e-4;

    private readonly IOptimizer _optimizer;
    private readonly Mesh _mesh;
    private readonly double _radius;
    private readonly double _volume;
    private readonly int _iterations;
    private readonly Random _random;
    private readonly bool _isLeashed;
    private double[] _variables;

    public DesignSearch(TopologyOptions options, MicroCell cell, Mesh mesh, IOptimizer optimizer, int seed)
    {
        if (optimizer.Traits is not { Needs: Derivatives.Gradient, HandlesInequalities: true, NeedsResiduals: false })
        {
            throw new InputException(
                "Topology optimization needs an optimizer that uses gradients and handles inequalities. Leave the name out to get mma.",
                "optimizer.name"
            );
        }

        (_optimizer, _mesh, _radius, _random, _isLeashed) = (
            optimizer,
            mesh,
            options.FilterRadius,
            new Random(seed),
            cell.FillsUp
        );
        VolumeLimit = options.Volume ?? (cell.Dimension == 2 ? 0.5 : 0.1);
        (_volume, _iterations) = (VolumeLimit * (1 - Margin), options.Iterations ?? (cell.Dimension == 2 ? 800 : 200));
        double least = cell.Density(cell.Uniform(MicroCell.Thinnest));
        if (_volume <= least)
        {
            throw new InputException(
                Invariant($"Even the thinnest {cell.Name} cells fill {least:g3} of the domain. Allow more than that."),
                "topology.volume"
            );
        }

        // Equal cells that use up the volume.
        (double low, double high) = (MicroCell.Thinnest, 1 - MicroCell.Thinnest);
        while (high - low > 1e-9)
        {
            (low, high) =
                cell.Density(cell.Uniform((low + high) / 2)) < _volume
                    ? ((low + high) / 2, high)
                    : (low, (low + high) / 2);
        }

        double[] start = new ParameterSpace(cell.Parameters).ToUnit(cell.Uniform(low));
        Design = _variables = [.. Enumerable.Repeat(start, mesh.Count).SelectMany(element => element)];
    }

    public double VolumeLimit { get; }

    /// <summary>The best design so far, filtered.</summary>
    public double[] Design { get; private set; }

    /// <summary>The surrogate's compliance of each design that was tried.</summary>
    public List<double> History { get; } = [];

    /// <summary>Whether the last stage ended before its iterations were spent.</summary>
    public bool HasConverged { get; private set; }

    public async Task ImproveAsync(
        DesignProblem problem,
        int stage,
        IStudyContext context,
        CancellationToken cancellation
    )
    {
        var filter = new DensityFilter(_mesh, _radius * Math.Pow(Widening, Math.Max(1 - (stage / WideStages), 0)));
        List<double> best = [double.PositiveInfinity];
        bool HasSettled(Sample sample)
        {
            History.Add(Math.Exp(sample.Value));
            context.Report(
                Invariant($"design {History.Count}, compliance {History[^1]:g5}"),
                (double)History.Count / _iterations
            );
            best.Add(Math.Min(best[^1], sample.Violation() <= Margin / 2 ? sample.Value : double.PositiveInfinity));
            return best.Count > Window && best[^(Window + 1)] - best[^1] < LeastGain;
        }

        // The optimizer's unit cube is the box that the leash allows.
        double leash = _isLeashed && stage >= WideStages ? FirstLeash * Math.Pow(Shortening, stage - WideStages) : 1;
        double[] lower = Array.ConvertAll(_variables, x => Math.Max(x - leash, 0)),
            widths = [.. _variables.Select((x, k) => Math.Min(x + leash, 1) - lower[k])];
        double[] Stretched(double[] values) => [.. values.Select((value, k) => value * widths[k])];
        Sample Evaluate(double[] point, Derivatives _)
        {
            Sample sample = problem.Evaluate(Vectors.Add(lower, 1, Stretched(point)), filter, _volume, cancellation);
            return sample with
            {
                Point = point,
                Gradient = Stretched(sample.Gradient),
                InequalityGradients = Array.ConvertAll(sample.InequalityGradients, Stretched),
            };
        }

        Problem posed = Problem.Of(
            [.. _variables.Select((x, k) => (x - lower[k]) / widths[k])],
            Evaluate,
            Derivatives.Gradient
        ) with
        {
            InitialStep = stage == 0 ? FirstMove : LaterMove,
            FeasibilityTolerance = Margin / 2,
            Stop = HasSettled,
        };
        Minimum minimum = await Minimizer.RunAsync(
            _optimizer,
            posed,
            (_iterations - History.Count) / (Stages - stage),
            _random,
            cancellation
        );
        (_variables, HasConverged) = (
            Vectors.Add(lower, 1, Stretched(minimum.Best!.Point)),
            minimum.Reason != StopReason.BudgetSpent
        );
        Design = filter.Apply(_variables);
    }
}
