using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Searches;

namespace PluginSparse.Applications.Optimization;

/// <summary>Presents what a search can tell beyond its best run: other optima, what holds it back, and whether to go on.</summary>
/// <param name="problem">The study.</param>
/// <param name="history">Its runs.</param>
/// <param name="search">What the search has said of them.</param>
/// <param name="hasEnded">Whether it ended by itself, with runs to spare.</param>
internal sealed class Findings(
    StudyProblem problem,
    IReadOnlyList<Evaluation> history,
    SearchFindings search,
    bool hasEnded
)
{
    private const string OnBounds = "The best design is at the end of a range. Widen that range if you can.";
    private const int Digits = 4;

    public ApplicationResult AddTo(ApplicationResult result)
    {
        if (Answer() is not { } best)
        {
            return result;
        }

        string[] constraints = ActiveLimits.Constraints(problem, history, best);
        string[] bounds = ActiveLimits.Bounds(problem, best);
        List<Evaluation> others = LocalOptima.Besides(best, problem, history, search.Minima);
        Outlook outlook = hasEnded ? Outlook.Ended : Outlook.Of(best, problem, history, search);
        return result with
        {
            Details = new JsonObject
            {
                ["local_minima"] = new JsonArray([.. others.Select(ToJson)]),
                ["active_constraints"] = ToJson(constraints),
                ["active_bounds"] = ToJson(bounds),
                ["more_budget_likely_helps"] = outlook.MayHelp,
                ["advice"] = outlook.Advice,
            },
            Summary = [.. Describe([.. constraints, .. bounds], others), outlook.Advice],
            Confidence = [Convergence()],
            Advice = bounds.Length > 0 ? [outlook.Advice, OnBounds] : [outlook.Advice],
        };
    }

    private static JsonArray ToJson(string[] texts) => new([.. texts.Select(text => JsonValue.Create(text))]);

    // With noise it is the run that the search recommends, and not the luckiest.
    private Evaluation? Answer() =>
        search.Predictions is [var first, ..]
            ? history.FirstOrDefault(run => run.Id == first.RunId)
            : StudyProblem.Best(history);

    private IEnumerable<(Parameter Parameter, double Value)> Settings(Evaluation run) =>
        problem.Study.Space.Parameters.Zip(run.Point);

    private JsonObject ToJson(Evaluation run)
    {
        var parameters = new JsonObject();
        foreach ((Parameter parameter, double value) in Settings(run))
        {
            parameters[parameter.Name] = parameter.HasLabels ? parameter.Text(value) : value;
        }

        return new JsonObject
        {
            ["id"] = run.Id,
            ["parameters"] = parameters,
            ["objective"] = run.Objective,
        };
    }

    private IEnumerable<string> Describe(string[] active, List<Evaluation> others)
    {
        if (active.Length > 0)
        {
            yield return $"Active at the best design: {string.Join("; ", active)}";
        }

        if (others.Count > 0)
        {
            yield return "Other local optima:";
        }

        foreach (Evaluation run in others)
        {
            IEnumerable<string> settings = Settings(run).Select(own => Describe(own.Parameter, own.Value));
            yield return $"  {Numbers.Rounded(run.Objective, Digits)} near {string.Join(", ", settings)}";
        }
    }

    private static string Describe(Parameter parameter, double value) =>
        $"{parameter.Name} = {(parameter.HasLabels ? parameter.Text(value) : Numbers.Rounded(value, Digits))}";

    private string Convergence() =>
        search.HasConverged switch
        {
            true => "No small change improves it. A better design far from all runs cannot be ruled out.",
            false => "The study ended before it was clear that no small change improves it.",
            null => "It is the best that was found, and no proof that there is none better.",
        };
}
