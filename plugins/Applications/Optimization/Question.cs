using PluginSparse.Optimization;

namespace PluginSparse.Applications.Optimization;

/// <summary>A study as optimizers see it: on the unit cube, to be minimized, with its inequalities apart from its equalities.</summary>
internal sealed class Question(Study study)
{
    public const string BudgetSpent = "budget spent";

    private readonly double[] _unknownOutputs = [.. Enumerable.Repeat(double.NaN, study.SimulatorOutputs)];

    public Study Study => study;

    public int Dimension => study.Space.Dimension;

    public int Budget => study.Budget!.Value;

    public int[] Inequalities { get; } =
    [.. Enumerable.Range(0, study.Constraints.Count).Where(k => !study.Constraints[k].IsEquality)];

    public int[] Equalities { get; } =
    [.. Enumerable.Range(0, study.Constraints.Count).Where(k => study.Constraints[k].IsEquality)];

    public bool IsConstrained => study.Constraints.Count > 0;

    /// <summary>What the saved surrogate holds: every output, and the objective unless it is one of them.</summary>
    public (string Name, Func<Evaluation, double> Part)[] SavedOutputs =>
        [
            .. study.Outputs.Select((string, Func<Evaluation, double>) (name, k) => (name, run => run.Outputs[k])),
            .. study.Outputs.Contains(study.Objective!.Text.Trim())
            || study.Outputs.Concat(study.Space.Parameters.Select(parameter => parameter.Name)).Contains("objective")
                ? Array.Empty<(string, Func<Evaluation, double>)>()
                : [("objective", run => run.Objective)],
        ];

    public static Evaluation? Best(IEnumerable<Evaluation> runs) =>
        runs.Aggregate((Evaluation?)null, (best, run) => run.IsBetterThan(best) ? run : best);

    public double[] Unit(Evaluation run) => study.Space.ToUnit(run.Point);

    /// <summary>The user's point without rounding, for formulas that have to be smooth.</summary>
    public double[] Unrounded(double[] unit)
    {
        int t = 0;
        return
        [
            .. study.Space.Parameters.Select(parameter =>
                parameter.IsFixed
                    ? parameter.Lower
                    : (parameter.IsInteger ? parameter with { IsInteger = false } : parameter).FromUnit(unit[t++])
            ),
        ];
    }

    /// <summary>The constraints at a user's point without a run. Only the free ones may be read.</summary>
    public Evaluation WithoutRun(double[] point) => study.Derive(point, _unknownOutputs);

    public Sample ToSample(Evaluation run, double[] unit) =>
        new(unit, run.Cost)
        {
            Inequalities = Array.ConvertAll(Inequalities, k => run.Constraints[k]),
            Equalities = Array.ConvertAll(Equalities, k => run.Constraints[k]),
            Residuals = run.Residuals,
        };

    /// <summary>The simulator itself as a problem.</summary>
    public Problem Direct(IEvaluator evaluator, double[] start) =>
        new(start, async (points, _) =>
            [
                .. (await evaluator.EvaluateAsync([.. points.Select(point => study.Space.FromUnit(point))])).Select(
                    (run, k) => ToSample(run, points[k])
                ),
            ]
        )
        {
            Parallel = evaluator.Parallel,
        };

    /// <summary>The optimizer that the study chose, or else the first installed of the preferred ones.</summary>
    /// <param name="parts">The installed parts.</param>
    /// <param name="basis">The basis of the surrogate that it will work on, if any.</param>
    /// <param name="preferred">Names for a problem without constraints.</param>
    /// <exception cref="InputException">It cannot solve this problem.</exception>
    public IOptimizer ChooseOptimizer(IPartProvider parts, TensorBasis? basis, params string[] preferred)
    {
        string? chosen = parts.ChosenName<IOptimizer>();
        bool hasKinks = basis?.Factors.Any(factor => factor.Degree < 2) == true;
        IOptimizer optimizer = parts.CreateChosen<IOptimizer>(
            chosen
                ?? (
                    IsConstrained
                        ? parts.FirstOptimizer("sqp", "augmented-lagrangian", "squared-penalty")
                        : parts.FirstOptimizer(hasKinks ? ["nelder-mead", "cma-es"] : preferred)
                )
        );
        string? fault =
            !Handles(optimizer.Traits)
                ? $"cannot handle this study's constraints. Choose {string.Join(" or ", parts.Names<IOptimizer>().Where(name => Handles(parts.Create<IOptimizer>(name).Traits)))}"
            : optimizer.Traits.NeedsResiduals && !study.Objective!.HasResiduals
                ? "needs a sum of squares to minimize, such as (a - 1)^2 + 3*(b - 2)^2. Rewrite the objective or choose another optimizer"
            : chosen is not null && hasKinks && optimizer.Traits.Needs != Derivatives.None
                ? "needs derivatives, which a basis of degree 1 does not have. Raise basis.degree to 3, or choose nelder-mead"
            : null;
        return fault is null ? optimizer : throw new InputException($"'{chosen}' {fault}.", "optimizer.name");
    }

    /// <summary>
    /// Scores runs by their cost plus a price for missed constraints, each measured against its spread over the runs.
    /// Points just outside the feasible set thus stay attractive, which a tiny set or an equality needs.
    /// </summary>
    public Func<Evaluation, double> Merit(IEnumerable<Evaluation> runs)
    {
        const double Price = 10;
        Evaluation[] good = IsConstrained ? [.. runs.Where(run => run.Failure is null)] : [];
        double cost = Spread(good.Select(run => run.Cost));
        double[] prices =
        [
            .. study.Constraints.Select((_, k) => Price * cost / Spread(good.Select(run => run.Constraints[k]))),
        ];
        return run =>
        {
            double merit = run.Cost;
            for (int k = 0; k < prices.Length && run.Failure is null; k++)
            {
                merit +=
                    prices[k]
                    * (
                        study.Constraints[k].IsEquality ? Math.Abs(run.Constraints[k]) : Math.Max(run.Constraints[k], 0)
                    );
            }

            return merit;
        };
    }

    /// <summary>The range of the middle half of some values or, if that is nothing, of all; never zero.</summary>
    public static double Spread(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? 1
            : sorted[3 * sorted.Length / 4] - sorted[sorted.Length / 4] is > 0 and double middle ? middle
            : sorted[^1] - sorted[0] is > 0 and double whole ? whole
            : 1;
    }

    private bool Handles(OptimizerTraits traits) =>
        (traits.HandlesInequalities || Inequalities.Length == 0)
        && (traits.HandlesEqualities || Equalities.Length == 0);
}
