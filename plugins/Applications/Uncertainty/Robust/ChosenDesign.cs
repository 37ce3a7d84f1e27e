using System.Text.Json.Nodes;
using PluginSparse.Files;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The answer of a robust design, judged by the findings at it.</summary>
internal sealed class ChosenDesign
{
    private const int Digits = 6;

    // A limit on a probability is in doubt if a bound misses it by this many standard deviations: 40% at 0.001.
    private const double DoubtfulExcess = 0.1;

    // An output that is used without a statistic is worth a word if it scatters by this share of its size.
    private const double NotableScatter = 0.01;

    private readonly RobustGoal _goal;
    private readonly Findings _findings;
    private readonly double[] _variables;
    private readonly bool[] _isMet;

    public ChosenDesign(RobustGoal goal, Findings findings, Scoring scoring)
    {
        _goal = goal;
        _findings = findings;
        double Value(Statistic own) => ChanceOf(own)?.Probability ?? Accurate.Value(findings.Sampler, own);
        _variables = [.. findings.Sampler.Nominal(), .. goal.Statistics.Select(Value)];
        _isMet = [.. goal.Constraints.Select((_, c) => scoring.IsMet(c, _variables))];
    }

    private double Objective => _goal.Objective.Evaluate(_variables);

    private bool IsFeasible => _isMet.All(isMet => isMet);

    private IEnumerable<(Parameter Parameter, double Value)> Choices =>
        _findings.Question.Inputs.Choices.Parameters.Zip(_findings.Sampler.Design);

    private IEnumerable<(Statistic Statistic, double Value)> Statistics =>
        _goal.Statistics.Zip(_variables[^_goal.Statistics.Count..]);

    public ApplicationResult AddTo(ApplicationResult result)
    {
        if (!double.IsFinite(Objective))
        {
            return new ApplicationResult("the objective is no finite number at any design that was tried")
            {
                Failed = true,
            };
        }

        result.Details!.Insert(0, "design", Json());
        return result with
        {
            IsInfeasible = !IsFeasible,
            Summary = [.. Lines(), .. result.Summary.Count > 0 ? result.Summary.Prepend("") : []],
            Warnings = [.. DoubtfulLimits(), .. NominalOutputs(), .. result.Warnings],
        };
    }

    private static string Shown(Parameter parameter, double value) =>
        parameter.IsDiscrete ? parameter.Text(value) : Numbers.Rounded(value, Digits);

    private Chance? ChanceOf(Statistic statistic) =>
        statistic.Kind == StatisticKind.Probability
            ? _findings.Events.First(found => found.Margin.Text == statistic.Of.Text).Chance
            : null;

    private JsonObject Json()
    {
        static JsonNode Value(Parameter parameter, double value) => parameter.HasLabels ? parameter.Text(value) : value;
        JsonObject design = new()
        {
            ["parameters"] = FindingsJson.Named(
                Choices.Select(own => (own.Parameter.Name, Value(own.Parameter, own.Value)))
            ),
            ["objective"] = Objective,
            ["feasible"] = IsFeasible,
            ["statistics"] = FindingsJson.Named(Statistics.Select(own => (own.Statistic.Text, (JsonNode)own.Value))),
            ["constraints"] = new JsonArray([
                .. _goal.Constraints.Zip(_isMet, (own, isMet) =>
                    new JsonObject { ["constraint"] = own.Text, ["met"] = isMet }
                ),
            ]),
        };
        foreach ((Parameter parameter, double value) in Choices)
        {
            design.TryAdd(parameter.Name, Value(parameter, value));
        }

        return design;
    }

    private IEnumerable<string> Lines() =>
        [
            $"{(IsFeasible ? "Best" : "Least violating")} design: objective = {Numbers.Rounded(Objective, Digits)}",
            .. Choices.Select(own => $"  {own.Parameter.Name} = {Shown(own.Parameter, own.Value)}"),
            .. Statistics.Select(own =>
                $"  {Excerpt.Printable(own.Statistic.Text)} = {Numbers.Rounded(own.Value, Digits)}"
            ),
            .. _goal.Constraints.Where((_, c) => !_isMet[c]).Select(own => $"  not met: {Excerpt.Printable(own.Text)}"),
        ];

    private IEnumerable<string> DoubtfulLimits()
    {
        double[] With(Func<Chance, double> bound) =>
            [
                .. _variables[..^_goal.Statistics.Count],
                .. Statistics.Select(own => ChanceOf(own.Statistic) is { } chance ? bound(chance) : own.Value),
            ];
        double[][] extremes = [With(chance => chance.Lower), With(chance => chance.Upper)];
        return _goal
            .Constraints.Where((own, c) => own.LimitsProbability && _isMet[c])
            .Where(own => extremes.Any(variables => Scoring.Excess(own, variables) > DoubtfulExcess))
            .Select(own =>
                $"The design meets {Excerpt.Of(own.Text)} by the best estimate, but the bounds of that probability "
                + "reach well beyond the limit. Raise the budget, or tighten the limit."
            );
    }

    private IEnumerable<string> NominalOutputs() =>
        _goal
            .NominalVariables.Select(place =>
                _findings.Outputs.ElementAtOrDefault(place - _findings.Question.Formulas.Inputs.Count)
            )
            .OfType<OutputSpread>()
            .Where(output => output.Moments.Sd > NotableScatter * Math.Abs(output.Moments.Mean))
            .Select(output =>
                $"'{output.Name}' scatters, but the objective or a constraint takes it at the nominal inputs alone. "
                + $"To allow for that, write mean({output.Name}) or quantile({output.Name}, 0.95)."
            );
}
