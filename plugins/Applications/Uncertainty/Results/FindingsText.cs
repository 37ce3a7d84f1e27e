using PluginSparse.Files;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The findings as lines for a reader.</summary>
internal static class FindingsText
{
    private const int Digits = 5;
    private const int MostNamedInputs = 4;
    private const double LeastNamedShare = 0.02;

    public static IEnumerable<string> Lines(Findings findings)
    {
        List<string> lines = [];
        foreach (EventFinding found in findings.Events)
        {
            lines.Add($"Probability of {Excerpt.Printable(found.Margin.Text)}: {Of(found.Chance.Probability)}");
            lines.Add($"  with 95% confidence from {Of(found.Chance.Lower)} to {Of(found.Chance.Upper)}");
            lines.AddRange(Causes("  decided by", found.Importances, findings));
            lines.Add("");
        }

        foreach (OutputSpread output in findings.Outputs)
        {
            (double mean, double sd) = output.Moments;
            lines.Add($"{output.Name}: mean {Numbers.Rounded(mean, Digits)}, sd {Numbers.Rounded(sd, Digits - 1)}");
            string[] quantiles = [.. findings.Question.Levels.Zip(output.AtLevels, Quantile)];
            if (quantiles.Length > 0)
            {
                lines.Add("  quantiles: " + string.Join(", ", quantiles));
            }

            lines.AddRange(
                Causes("  variance from", [.. output.Sensitivities.Select(own => Shown(own, findings))], findings)
            );
            lines.Add("");
        }

        if (!findings.Question.Inputs.Copula.IsIndependent && findings.Outputs.Length > 0)
        {
            lines.Add("The share of a correlated parameter includes what it tells of the others, so shares overlap.");
            lines.Add("");
        }

        return lines.SkipLast(1);
    }

    public static IEnumerable<string> Confidence(Findings findings)
    {
        if (!findings.Question.NeedsRuns)
        {
            yield return "The formulas were sampled themselves, so the only error is that of sampling.";
            yield break;
        }

        OutputSpread worst = findings.Outputs.MaxBy(output => output.RelativeError)!;
        yield return Invariant(
            $"The figures come from a surrogate of {findings.Sampler.StandIn.Map.Successes:N0} runs. "
        )
            + $"At likely inputs it is off by about {Numbers.Percent(worst.RelativeError)} of an output's spread, or less.";
        if (findings.Events.Length > 0)
        {
            yield return "The bounds of a probability allow for that doubt. They take the distributions as given, and "
                + "cannot allow for a way to fail that no run has hinted at.";
        }
    }

    public static IEnumerable<string> Advice(Findings findings)
    {
        foreach (EventFinding found in findings.Events.Where(found => found.Rare.Probability > 0).Take(MostNamedInputs))
        {
            string name = findings.Question.Inputs.Names[found.Importances.IndexOf(found.Importances.Max())];
            yield return $"The probability of {found.Margin.Text} hangs most on the scatter of {name}. "
                + "Check that distribution first, or narrow it.";
        }

        if (findings.Question.NeedsRuns)
        {
            yield return "To try other distributions or limits, change the study and run it again. It goes on from "
                + "the runs that are paid for.";
        }
    }

    /// <summary>A probability with three digits of its distance from the nearer of 0 and 1.</summary>
    public static string Of(double probability)
    {
        const int MostDigits = 15;
        int nines = probability is > 0.5 and < 1 ? (int)-Math.Log10(1 - probability) : 0;
        return Numbers.Rounded(probability, Math.Min(3 + nines, MostDigits));
    }

    private static string Quantile(double level, double value) =>
        $"{Numbers.Rounded(100 * level, 10)}% below {Numbers.Rounded(value, Digits)}";

    // Under correlation a parameter that matters may have no total index, since others stand in for it.
    private static double Shown(Sensitivity sensitivity, Findings findings) =>
        findings.Question.Inputs.Copula.IsIndependent ? sensitivity.Total : sensitivity.First;

    private static IEnumerable<string> Causes(string opening, double[] shares, Findings findings)
    {
        string[] largest =
        [
            .. shares
                .Zip(findings.Question.Inputs.Names, (share, name) => (Share: share, Name: name))
                .Where(input => input.Share >= LeastNamedShare)
                .OrderByDescending(input => input.Share)
                .Take(MostNamedInputs)
                .Select(input => Invariant($"{input.Name} {100 * input.Share:0}%")),
        ];
        return largest.Length > 0 && shares.Length > 1 ? [$"{opening}: {string.Join(", ", largest)}"] : [];
    }
}
