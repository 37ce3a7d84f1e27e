using PluginSparse.Files;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>What to know before relying on the findings.</summary>
internal static class FindingsWarnings
{
    // Bounds that are further apart than this factor call for more runs, unless even the upper one is of no concern.
    private const double WideBounds = 4;
    private const double Negligible = 1e-9;

    public static IEnumerable<string> Of(Findings findings) =>
        [
            .. OfRanges(findings.Question),
            .. OfFailures(findings),
            .. OfFlags(findings),
            .. OfOutputs(findings),
            .. OfEvents(findings),
        ];

    private static IEnumerable<string> OfRanges(Question question)
    {
        string[] plain =
        [
            .. question
                .Formulas.Inputs.Select(input => input.Chosen)
                .OfType<Parameter>()
                .Where(range => !range.IsFixed)
                .Select(range => range.Name),
        ];
        if (plain.Length > 0 && question.Formulas.Goal is null)
        {
            yield return $"No distribution is given for {Excerpt.List(plain)}, so all allowed values count as equally "
                + "likely. To choose the best value instead, add minimize or maximize.";
        }
    }

    private static IEnumerable<string> OfFailures(Findings findings)
    {
        if (findings.FailingShare > 0)
        {
            yield return "Runs have failed. The inputs near them have a probability of up to "
                + $"{Numbers.Rounded(findings.FailingShare, 2)}. There the outputs are guessed from the other runs, "
                + "and the bounds of each event allow for either outcome. If a failed run means a failed design, "
                + "go by the worse bound.";
        }
    }

    private static IEnumerable<string> OfFlags(Findings findings)
    {
        StandIn standIn = findings.Sampler.StandIn;
        foreach (int measured in findings.Events.SelectMany(found => found.Margin.Needs).Distinct())
        {
            if (findings.HasEnoughRuns && standIn.DifferentValues(measured) <= 2)
            {
                yield return $"'{standIn.Table.Outputs[measured]}' has taken at most two values, so it does not show how "
                    + "near a run came to an event. Use the quantity behind it, such as a stress. Failing that, put "
                    + "the event's limit half way between the two values.";
            }
        }
    }

    private static IEnumerable<string> OfOutputs(Findings findings)
    {
        if (!findings.HasEnoughRuns)
        {
            yield return "There are too few runs to judge the surrogate, so no figure and no bound can be trusted. "
                + "Raise the budget.";
        }

        foreach (OutputSpread output in findings.Outputs)
        {
            if (output.RelativeError > Findings.TrustedShare)
            {
                yield return $"The spread of '{output.Name}' is rough: the surrogate's error is about "
                    + $"{Numbers.Percent(output.RelativeError)} of it. Raise the budget.";
            }

            if (output.Undefined > 0)
            {
                yield return $"The formula of '{output.Name}' gives no number for {Numbers.Percent(output.Undefined)} "
                    + "of the inputs. Its figures are those of the rest.";
            }
        }
    }

    private static IEnumerable<string> OfEvents(Findings findings) =>
        findings
            .Events.Where(found => found.Rare.Upper > Math.Max(WideBounds * found.Rare.Lower, Negligible))
            .Select(found =>
                $"The probability of {Excerpt.Of(found.Margin.Text)} is known only to lie from "
                + $"{FindingsText.Of(found.Chance.Lower)} to {FindingsText.Of(found.Chance.Upper)}. "
                + "A larger budget narrows that."
            );
}
