using PluginSparse.Files;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Report;

/// <summary>The report's first screen: what was found, how sure that is, and what to do next.</summary>
internal sealed class AnswerSection(StudyResult result, Html html)
{
    private const int LongestFormula = 60;
    private const int Digits = 8;

    // With more rows than this the design would push the rest of the answer off the first screen.
    private const int MostRowsAbove = 10;

    private readonly Study _study = result.Study;
    private readonly Verdicts _verdicts = new(result);

    public void Write() => html.Section("answer", null, () =>
        {
            html.Text("p", Status(), result.Status == StudyStatus.Finished ? "status" : "status warning");
            Design? best = _study.Objective is null ? null : result.Best;
            if (best is not null)
            {
                Headline(best);
            }
            else if (_verdicts.SurrogateIsTheAnswer)
            {
                SurrogateHeadline();
            }

            bool isShort = Math.Max(_study.Space.Parameters.Count, _study.Outputs.Count) <= MostRowsAbove;
            if (best is not null && isShort)
            {
                Tables(best);
            }

            ApplicationResult outcome = result.Outcome;
            html.Text(
                "pre",
                string.Join(
                    '\n',
                    outcome.Summary.Where(line => !outcome.Confidence.Concat(outcome.Advice).Contains(line))
                )
            );
            html.Group("verdicts", () =>
            {
                Verdict("How sure that is", _verdicts.Confidence(), result.Warnings);
                Verdict("What to do next", _verdicts.Advice(), []);
            });
            if (best is not null && !isShort)
            {
                Tables(best);
            }

            html.Figures(outcome.Figures);
        });

    private static string Range(Parameter parameter) =>
        parameter.HasLabels
            ? Excerpt.List(parameter.Labels)
            : $"{Numbers.Rounded(parameter.Lower)} to {Numbers.Rounded(parameter.Upper)}";

    private string Status()
    {
        string status = $"{result.Application} · {OptionsBinder.EnumName(result.Status)}: {result.StopReason}";
        return result.Evaluations.Count == 0
            ? status
            : Invariant($"{status} · {result.Evaluations.Count:N0} runs, {result.Failed:N0} failed");
    }

    private void Headline(Design best)
    {
        string title = best.Feasible
            ? FrontText.Title(result) ?? "The best design"
            : "No run met all constraints. The least violating design";
        html.Text("h2", $"{title} ({best.Origin})");
        string formula = _study.Objective!.Text;
        string name = formula.Length <= LongestFormula ? formula : "objective";
        string value = best.Predicted is { } predicted
            ? $"{name} ≈ {Numbers.Rounded(predicted.Objectives[0], 4)}"
            : $"{name} = {Numbers.Rounded(best.Objective, Digits)}";
        html.Text("p", FrontText.Objectives(result) ?? value, "headline");
    }

    private void SurrogateHeadline()
    {
        string outputs = Excerpt.List(result.Surrogate!.Outputs);
        html.Text("p", Invariant($"A surrogate of {outputs} from {result.Surrogate.Runs:N0} runs"), "headline");
        html.Text("p", string.Join(' ', ["It predicts settings that were not run.", .. _verdicts.Drivers()]));
    }

    private void Tables(Design best) => html.Group("tables", () =>
        {
            string[] ParameterRow(Parameter own) =>
                [own.Name, NamedPoint.Shown(best.Parameters, own.Name, Digits), Range(own)];
            html.Table(["parameter", "value", "range"], _study.Space.Parameters.Select(ParameterRow));
            if (best.Outputs.Count > 0)
            {
                html.Table(
                    ["output", "value"],
                    best.Outputs.Select(output => new[] { output.Key, Numbers.Rounded(output.Value, Digits) })
                );
            }

            if (_study.Constraints.Count > 0)
            {
                html.Table(["constraint", "met"], _study.Constraints.Select(ConstraintRow));
            }
        });

    private string[] ConstraintRow(Constraint constraint, int place)
    {
        double value = result.BestRun!.Constraints[place];
        double excess = constraint.IsEquality ? Math.Abs(value) : value;
        return [constraint.Text, excess <= result.BestRun.Tolerances[place] ? "yes" : "no"];
    }

    private void Verdict(string heading, List<string> sentences, IReadOnlyList<string> warnings)
    {
        if (sentences.Count + warnings.Count == 0)
        {
            return;
        }

        html.Group("verdict", () =>
        {
            html.Text("h3", heading);
            sentences.ForEach(sentence => html.Text("p", sentence));
            foreach (string warning in warnings)
            {
                html.Text("p", warning, "warning");
            }
        });
    }
}
