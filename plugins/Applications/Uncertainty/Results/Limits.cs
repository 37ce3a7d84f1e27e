namespace PluginSparse.Applications.Uncertainty;

/// <summary>Finds the values of an output at which an event begins, such as 250 for <c>stress &gt; 250</c>.</summary>
internal static class Limits
{
    // Limits are looked for within this many standard deviations of the mean, in steps of this many.
    private const double Reach = 20;
    private const double Step = 0.1;

    // So many draws must have the same limit. One that moves with other variables is none of this output's own.
    private const int Witnesses = 8;

    public static double[] Of(Findings findings, int output)
    {
        (double mean, double sd) = findings.Outputs[output].Moments;
        int place = findings.Question.Formulas.Inputs.Count + output;
        double[][] witnesses = findings
            .Sampler.At(findings.Question.Draws.First(Witnesses), withDoubt: false)
            .Variables;
        List<double> limits = [];
        foreach (EventFinding found in findings.Events)
        {
            int Side(double[] variables, double z)
            {
                variables[place] = mean + (z * sd);
                return found.Margin.Evaluate(variables) < 0 ? -1 : 1;
            }

            // Where another part of an event decides, a witness shows no change at all, so half of them suffice.
            bool IsLimit(double z) =>
                witnesses.Count(own => Side(own, z - 1e-6) != Side(own, z + 1e-6)) >= Witnesses / 2;
            double[] crossings = [.. witnesses.SelectMany(own => Crossings(z => Side(own, z)))];
            limits.AddRange(crossings.Where(IsLimit).Select(z => Math.Round(z, 6)));
        }

        return [.. limits.Distinct().Order().Select(z => mean + (z * sd))];
    }

    private static IEnumerable<double> Crossings(Func<double, int> side)
    {
        const int Halvings = 30;
        for (double start = -Reach; start < Reach; start += Step)
        {
            int before = side(start);
            if (before == side(start + Step))
            {
                continue;
            }

            double crossing = start;
            for (int halving = 1; halving <= Halvings; halving++)
            {
                double further = crossing + Math.ScaleB(Step, -halving);
                crossing = side(further) == before ? further : crossing;
            }

            yield return crossing;
        }
    }
}
