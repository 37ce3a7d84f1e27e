using PluginSparse.Files;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The findings as figures for the report.</summary>
internal static class Figures
{
    private const int MostDrawn = 8;
    private const int Bins = 60;

    // The drawn range leaves out this share of the probability at each end, unless a limit lies there.
    private const double Undrawn = 2e-4;

    public static IEnumerable<Figure> Of(Findings findings)
    {
        foreach ((int k, OutputSpread output) in findings.Outputs.Index().Take(MostDrawn))
        {
            if (output.Moments.Sd > 0)
            {
                yield return Density(output, Limits.Of(findings, k));
            }
        }

        if (findings.Events.Length > 0)
        {
            yield return Probabilities(findings.Events);
        }

        string[] names = findings.Question.Inputs.Names;
        if (names.Length == 1)
        {
            yield break;
        }

        foreach (EventFinding found in findings.Events.Where(found => found.Rare.Probability > 0).Take(MostDrawn))
        {
            yield return Importances(found, names);
        }

        foreach (OutputSpread output in findings.Outputs.Where(output => output.Moments.Sd > 0).Take(MostDrawn))
        {
            yield return Shares(output, names, findings.Question.Inputs.Copula.IsIndependent);
        }
    }

    private static Chart Density(OutputSpread output, double[] limits)
    {
        double lowest = Quantiles.OfSorted(output.Sorted, Undrawn);
        double width = (Quantiles.OfSorted(output.Sorted, 1 - Undrawn) - lowest) / Bins;
        double[] density = new double[Bins];
        foreach (
            double bin in output.Sorted.Select(value => (value - lowest) / width).Where(bin => bin is >= 0 and <= Bins)
        )
        {
            density[Math.Min((int)bin, Bins - 1)] += 1 / (width * output.Sorted.Length);
        }

        double[] middles = [.. density.Select((_, bin) => lowest + ((bin + 0.5) * width))];
        Series Line(double limit) => new($"limit {Numbers.Rounded(limit, 4)}", [limit, limit], [0, density.Max()]);
        Series[] series = [new(output.Name, middles, density), .. limits.Select(Line)];
        return new Chart($"How {output.Name} scatters", output.Name, "probability density", series)
        {
            Caption =
                $"The mean is {Numbers.Rounded(output.Moments.Mean, 5)} and the standard deviation "
                + $"{Numbers.Rounded(output.Moments.Sd, 4)}. The area under the curve over a range is its probability.",
        };
    }

    private static BarChart Probabilities(EventFinding[] events)
    {
        Bars Part(string name, Func<Chance, double> part) => new(name, [.. events.Select(found => part(found.Chance))]);
        Bars[] bars =
        [
            Part("at least", chance => chance.Lower),
            Part("best estimate", chance => chance.Probability),
            Part("at most", chance => chance.Upper),
        ];
        return new BarChart(
            "How likely the events are",
            "probability",
            [.. events.Select(found => found.Margin.Text)],
            bars
        )
        {
            Scale = Scale.Log,
            Caption = "The bounds hold with 95% confidence. They allow for the surrogate's doubt and for failed runs.",
        };
    }

    private static BarChart Importances(EventFinding found, string[] names)
    {
        int[] order = Largest(found.Importances);
        Bars[] bars = [new("share", [.. order.Select(t => found.Importances[t])])];
        return new BarChart($"What decides {found.Margin.Text}", "share", [.. order.Select(t => names[t])], bars)
        {
            Caption = "The parameters that take unusual values where the rarer outcome occurs. Tighten those first.",
        };
    }

    private static BarChart Shares(OutputSpread output, string[] names, bool areIndependent)
    {
        int[] order = Largest([.. output.Sensitivities.Select(own => Math.Max(own.First, own.Total))]);
        Bars[] bars =
        [
            new("first", [.. order.Select(t => output.Sensitivities[t].First)]),
            new("total", [.. order.Select(t => output.Sensitivities[t].Total)]),
        ];
        return new BarChart(
            $"What makes {output.Name} scatter",
            "share of the variance",
            [.. order.Select(t => names[t])],
            bars
        )
        {
            Caption =
                "Sobol indices. First: the share that would go if this parameter were known. Total: the share that "
                + "would stay if all others were."
                + (areIndependent ? "" : " Correlated parameters tell of each other, so the first may be the larger."),
        };
    }

    private static int[] Largest(double[] shares)
    {
        const int MostBars = 15;
        return [.. Enumerable.Range(0, shares.Length).OrderByDescending(t => shares[t]).Take(MostBars)];
    }
}
