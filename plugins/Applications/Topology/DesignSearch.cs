using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Topology;

/// <summary>The online phase: it improves a design in stages, each on a better surrogate than the last.</summary>
internal sealed class DesignSearch
{
    /// <summary>
    /// The optimizer seeks out the surrogate's errors, so the grid has to follow the design in many small steps.
    /// </summary>
    public const int Stages = 8;

    // The filter starts this much wider and shrinks over these first stages, which leads past many poor local minima.
    private const double Widening = 2;
    private const double WideStages = 3;

    // The longest step in the first stage and in later ones, as a share of a parameter's range.
    private const double FirstMove = 0.2;
    private const double LaterMove = 0.1;

    // Splines overshoot beside a kink, wherever the grid is still coarse. After the wide stages, the variables of a
    // cell that has one stay this near to where the grid was refined, and in each further stage nearer by that factor.
    private const double FirstLeash = 0.2;
    private const double Shortening = 0.6;

    // The optimizer aims this share below the volume and may miss its aim by half of that, so the limit holds after
    // rounding.
    private const double Margin = 1e-4;

    // A stage has converged when this many designs together gain less than that share of the compliance.
    private const int Window = 20;
    private const double LeastGain = 1e-4;

    // The defaults, in the plane and in space.
    private const double PlaneVolume = 0.5;
    private const double SolidVolume = 0.1;
    private const int PlaneIterations = 800;
    private const int SolidIterations = 200;

    // The width of the first design's bars is found to this.
    private const double WidthPrecision = 1e-9;

    private readonly IOptimizer _optimizer;
    private readonly string _optimizerIdentity;
    private readonly Structure _structure;
    private readonly double _radius;
    private readonly double _volume;
    private readonly int _iterations;
    private readonly int _seed;
    private readonly bool _isLeashed;
    private double[] _variables;

    public DesignSearch(TopologyOptions options, MicroCell cell, Structure structure, IPartProvider parts, int seed)
    {
        string name = parts.ChosenName<IOptimizer>() ?? parts.FirstOptimizer("mma");
        _optimizer = parts.CreateChosen<IOptimizer>(name);
        if (_optimizer.Traits is not { Needs: Derivatives.Gradient, HandlesInequalities: true, NeedsResiduals: false })
        {
            throw new InputException(
                "Topology optimization needs an optimizer that uses gradients and handles inequalities. "
                    + "Leave the name out to get mma.",
                "optimizer.name"
            );
        }

        _optimizerIdentity = name + parts.ChosenOptions<IOptimizer>();
        _structure = structure;
        _radius = options.FilterRadius;
        _seed = seed;
        _isLeashed = cell.FillsUp;
        _iterations = options.Iterations ?? (cell.Dimension == 2 ? PlaneIterations : SolidIterations);
        VolumeLimit = options.Volume ?? (cell.Dimension == 2 ? PlaneVolume : SolidVolume);
        _volume = VolumeLimit * (1 - Margin);

        double[] start = new ParameterSpace(cell.Parameters).ToUnit(cell.Uniform(EvenWidth(cell)));
        _variables = [.. Enumerable.Repeat(start, structure.Mesh.Count).SelectMany(element => element)];
        Design = _variables;
    }

    public double VolumeLimit { get; }

    /// <summary>The best design so far, filtered.</summary>
    public double[] Design { get; private set; }

    /// <summary>The surrogate's compliance of each design that was tried.</summary>
    public List<double> History { get; } = [];

    /// <summary>Whether the last stage ended before its iterations were spent.</summary>
    public bool HasConverged { get; private set; }

    /// <summary>How many of the designs in <see cref="History"/> an earlier run of the study had tried.</summary>
    public int Resumed { get; private set; }

    /// <summary>Runs a stage, or what an earlier run has left of it.</summary>
    public async Task ImproveAsync(
        DesignProblem problem,
        int stage,
        IStudyContext context,
        CancellationToken cancellation
    )
    {
        double widening = Math.Pow(Widening, Math.Max(1 - (stage / WideStages), 0));
        var filter = new DensityFilter(_structure.Mesh, _radius * widening, _structure.Rules);
        var leash = new Leash(_variables, LeashLength(stage));
        Sample Evaluate(double[] point, Derivatives _) =>
            leash.Restrict(point, problem.Evaluate(leash.Variables(point), filter, _volume, cancellation));

        // The gradients at the start depend on all of the structure, and so stand for it.
        int allowance = (_iterations - History.Count) / (Stages - stage);
        Sample first = Evaluate(leash.Start, Derivatives.Gradient);
        double[] settings = [allowance, _seed, _volume, first.Value];
        string identity = StageFile.Identify(
            _optimizerIdentity,
            [settings, _variables, first.Gradient, .. problem.Surpluses]
        );
        var file = new StageFile(context.StateFile(Invariant($"topology-stage-{stage + 1}.json")), identity);
        StageState state = file.Read(leash.Start.Length) ?? new StageState(leash.Start, [], null);
        Resumed += state.History.Length;
        History.AddRange(state.History);
        if (state.Converged is null)
        {
            Problem posed = Problem.Of(state.Point, Evaluate, Derivatives.Gradient) with
            {
                InitialStep = stage == 0 ? FirstMove : LaterMove,
                FeasibilityTolerance = Margin / 2,
            };
            state = await ContinueAsync(state, posed, allowance, file, context, cancellation);
        }

        _variables = leash.Variables(state.Point);
        HasConverged = state.Converged == true;
        Design = filter.Apply(_variables);
    }

    private async Task<StageState> ContinueAsync(
        StageState state,
        Problem posed,
        int allowance,
        StageFile file,
        IStudyContext context,
        CancellationToken cancellation
    )
    {
        int earlier = History.Count - state.History.Length;
        List<double> best = [double.PositiveInfinity];
        bool HasSettled(Sample sample)
        {
            History.Add(Math.Exp(sample.Value));
            state = new StageState(sample.Point, [.. History.Skip(earlier)], null);
            file.WriteIfDue(state);
            context.Report(
                Invariant($"design {History.Count}, compliance {History[^1]:g5}"),
                (double)History.Count / _iterations
            );
            bool isFeasible = sample.Violation() <= Margin / 2;
            best.Add(isFeasible ? Math.Min(best[^1], sample.Value) : best[^1]);
            return best.Count > Window && best[^(Window + 1)] - best[^1] < LeastGain;
        }

        try
        {
            int left = Math.Max(allowance - state.History.Length, 1);
            Minimum minimum = await Minimizer.RunAsync(
                _optimizer,
                posed with
                {
                    Stop = HasSettled,
                },
                left,
                new Random(_seed),
                cancellation
            );
            state = state with { Point = minimum.Best!.Point, Converged = minimum.Reason != StopReason.BudgetSpent };
            return state;
        }
        finally
        {
            file.Write(state);
        }
    }

    private double LeashLength(int stage) =>
        _isLeashed && stage >= WideStages ? FirstLeash * Math.Pow(Shortening, stage - WideStages) : 1;

    // The width at which equal cells, beside the solid ones, use up the volume.
    private double EvenWidth(MicroCell cell)
    {
        double solid = _structure.Rules.SolidShare;
        double Filled(double width) => solid + ((1 - solid) * cell.Density(cell.Uniform(width)));
        double low = MicroCell.Thinnest;
        double high = 1 - MicroCell.Thinnest;
        if (_volume <= Filled(low))
        {
            string beside = solid > 0 ? " with the solid regions" : "";
            throw new InputException(
                Invariant($"Even the thinnest {cell.Name} cells fill {Filled(low):g3} of the ")
                    + Invariant($"domain{beside}. Allow more than that."),
                "topology.volume"
            );
        }

        while (high - low > WidthPrecision)
        {
            double middle = (low + high) / 2;
            if (Filled(middle) < _volume)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>The box round some variables in which a stage may move them. It is the optimizer's unit cube.</summary>
    private sealed class Leash
    {
        private readonly double[] _lower;
        private readonly double[] _widths;

        public Leash(double[] variables, double length)
        {
            _lower = Array.ConvertAll(variables, x => Math.Max(x - length, 0));
            _widths = [.. variables.Select((x, k) => Math.Min(x + length, 1) - _lower[k])];
            Start = [.. variables.Select((x, k) => (x - _lower[k]) / _widths[k])];
        }

        public double[] Start { get; }

        public double[] Variables(double[] point) => Vectors.Add(_lower, 1, Stretched(point));

        /// <summary>A sample of the variables as one of the point that stands for them.</summary>
        public Sample Restrict(double[] point, Sample sample) =>
            sample with
            {
                Point = point,
                Gradient = Stretched(sample.Gradient),
                InequalityGradients = Array.ConvertAll(sample.InequalityGradients, Stretched),
            };

        private double[] Stretched(double[] values) => [.. values.Select((value, k) => value * _widths[k])];
    }
}
