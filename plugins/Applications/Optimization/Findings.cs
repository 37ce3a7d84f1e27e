using System.Text.Json.Nodes;
using PluginSparse.Algebra;
using PluginSparse.Files;
using PluginSparse.Searches;

namespace PluginSparse.Applications.Optimization;

/// <summary>What a search can tell beyond its best point: other minima, what holds the best one back, and whether to go on.</summary>
internal sealed class Findings(StudyProblem problem, IReadOnlyList<Evaluation> history)
{
    private const int MostMinima = 5;
    private const string OnBounds = "The best design is at the end of a range. Widen that range if you can.";

    // A constraint is active within this share of its typical size, and a bound within this share of its range.
    private const double Active = 1e-4;

    // A gain below this share of the way from a typical run to the best is polish, not news.
    private const double Significant = 1e-6;

    /// <summary>Runs at which descents ended.</summary>
    public IReadOnlyList<Evaluation> Minima { get; init; } = [];

    /// <summary>Whether the descent to the best point came to its end; null if there was none.</summary>
    public bool? HasConverged { get; init; }

    /// <summary>Whether the search ended by itself, with runs to spare.</summary>
    public bool HasEnded { get; init; }

    public ApplicationResult AddTo(ApplicationResult result)
    {
        if (StudyProblem.Best(history) is not { } best)
        {
            return result;
        }

        string[] names = [.. problem.Study.Space.Parameters.Select(parameter => parameter.Name)],
            constraints = ActiveConstraints(best),
            bounds = ActiveBounds(best);
        List<Evaluation> others = OtherMinima(best);
        (bool helps, string advice) = Outlook(best);
        string Show(Evaluation run) =>
            $"  {Numbers.Rounded(run.Objective)} at {string.Join(", ", names.Zip(run.Point, (name, value) => $"{name} = {Numbers.Rounded(value, 4)}"))}";
        return result with
        {
            Details = new JsonObject
            {
                ["local_minima"] = new JsonArray([
                    .. others.Select(run => new JsonObject
                    {
                        ["id"] = run.Id,
                        ["parameters"] = new JsonObject(
                            names.Zip(run.Point, (name, value) => KeyValuePair.Create<string, JsonNode?>(name, value))
                        ),
                        ["objective"] = run.Objective,
                    }),
                ]),
                ["active_constraints"] = new JsonArray([.. constraints.Select(text => JsonValue.Create(text))]),
                ["active_bounds"] = new JsonArray([.. bounds.Select(text => JsonValue.Create(text))]),
                ["more_budget_likely_helps"] = helps,
                ["advice"] = advice,
            },
            Summary =
            [
                .. constraints.Length + bounds.Length > 0
                    ? [$"Active at the best design: {string.Join("; ", [.. constraints, .. bounds])}"]
                    : Array.Empty<string>(),
                .. others.Count > 0 ? others.Select(Show).Prepend("Other local optima:") : [],
                advice,
            ],
            Confidence = [Convergence()],
            Advice = bounds.Length > 0 ? [advice, OnBounds] : [advice],
        };
    }

    private string Convergence() =>
        HasConverged switch
        {
            true => "No small change improves it. A better design far from all runs cannot be ruled out.",
            false => "Small changes were still improving it when the study ended.",
            null => "It is the best that was found, and no proof that there is none better.",
        };

    private string[] ActiveConstraints(Evaluation best) =>
        [
            .. problem
                .Study.Constraints.Where(
                    (constraint, k) => constraint.IsEquality || best.Constraints[k] >= -Active * Typical(k)
                )
                .Select(constraint => constraint.Text),
        ];

    // Most runs crowd round the best one, and a few may be huge.
    private double Typical(int constraint) =>
        history.Where(run => run.Failure is null).Select(run => Math.Abs(run.Constraints[constraint])).Order().ToArray()
            is var sizes
            ? sizes[9 * (sizes.Length - 1) / 10]
            : 0;

    private string[] ActiveBounds(Evaluation best) =>
        [
            .. problem
                .Study.Space.Free.Zip(problem.PointOf(best))
                .Where(pair => pair.Second is < Active or > 1 - Active)
                .Select(pair =>
                    pair.Second < Active
                        ? $"{pair.First.Name} >= {Numbers.Exact(pair.First.Lower)}"
                        : $"{pair.First.Name} <= {Numbers.Exact(pair.First.Upper)}"
                ),
        ];

    // A minimum counts only if no feasible run next to it is better.
    private List<Evaluation> OtherMinima(Evaluation best)
    {
        const double Apart = 0.03;
        List<Evaluation> kept = [best];
        foreach (
            Evaluation minimum in Minima
                .Where(run => run.Failure is null)
                .OrderBy(run => run.Cost)
                .Take(10 * MostMinima)
        )
        {
            double[] unit = problem.PointOf(minimum);
            if (
                StudyProblem.Best(history.Where(run => Vectors.Distance(problem.PointOf(run), unit) < Apart))
                    is { IsFeasible: true } own
                && kept.Count <= MostMinima
                && Vectors.Distance(problem.PointOf(own), unit) < Apart / 2
                && kept.TrueForAll(other => Vectors.Distance(problem.PointOf(other), unit) > Apart)
            )
            {
                kept.Add(own);
            }
        }

        return [.. kept.Skip(1).OrderBy(run => run.Cost)];
    }

    private (bool Helps, string Advice) Outlook(Evaluation best)
    {
        double[] costs = [.. history.Where(run => run.IsFeasible).Select(run => run.Cost).Order()];
        double enough =
            costs.Length == 0 ? 0 : best.Cost + (Significant * (costs[9 * (costs.Length - 1) / 10] - best.Cost));
        int since = history.SkipWhile(run => !(run.IsFeasible && run.Cost <= enough)).Skip(1).Count();
        return HasEnded ? (false, "More budget would not help: the search ended by itself.")
            : !best.IsFeasible ? (true, "More budget may help if the constraints can be met at all.")
            : HasConverged == false ? (true, "More budget is likely to help: the best design is not yet converged.")
            : since < Math.Max(history.Count / 3, 10 * problem.Dimension)
                ? (true, $"More budget is likely to help: the last real gain was only {since} runs ago.")
            : (false, $"More budget is unlikely to help: the last {since} runs found nothing better.");
    }
}
