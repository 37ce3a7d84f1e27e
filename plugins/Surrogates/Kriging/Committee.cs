namespace PluginSparse.Surrogates.Kriging;

/// <summary>Blends the finalists of a <see cref="Contest"/>, and judges the blend by leaving out one site at a time.</summary>
internal static class Committee
{
    // A lighter member would cost time in every prediction and change none.
    private const double LeastWeight = 0.05;

    // A process whose score is worse by this much gets 1/e of the weight.
    private const double Temperature = 4;
    private const double TemperaturePerRun = 0.02;

    // New points are missed by more than those left out, by this times the hyperparameters per run. The factor was
    // fitted on the benchmark's models, where cross-validating the whole fit was no better a guide.
    private const double OptimismPerHyperparameter = 2.2;

    public static OutputFit Of(List<Process> finalists, Observations runs, RunTable table)
    {
        List<(Process Process, double Weight)> members = Weigh(finalists);
        Process best = members[0].Process;
        var output = new BlendOutput([.. members.Select(member => OutputFit.Member(member.Process, member.Weight))])
        {
            Noise = OutputFit.NoiseOf(best),
        };
        string others = members.Count > 1 ? $", blended with {members.Count - 1} more" : "";
        string sampled = best.Runs.Count < runs.Count ? $", from {best.Runs.Count} of {runs.Count} settings" : "";
        string description = OutputFit.Describe(best) + others + sampled;

        double[] leftOut = [.. Enumerable.Repeat(double.NaN, table.Points.Count)];
        if (best.Runs.Count == 1)
        {
            return new OutputFit(output, description) { LeftOut = leftOut };
        }

        (double[] predictions, double[] variances) = LeaveOneOut(members);
        double squares = 0;
        for (int i = 0; i < predictions.Length; i++)
        {
            Site site = best.Runs.Sites[i];
            double miss = predictions[i] - site.Values.Average();
            squares += miss * miss / variances[i];
            Array.ForEach(site.Rows, row => leftOut[row] = runs.Lowest + (runs.Range * predictions[i]));
        }

        PredictUnused(output, runs, leftOut);
        double spread = Math.Sqrt(squares / predictions.Length);
        return new OutputFit(output with { Spread = spread * Optimism(best) }, description) { LeftOut = leftOut };
    }

    // The scores are tempered, since no process is the true one and each is fitted to the runs that judge it.
    private static List<(Process Process, double Weight)> Weigh(List<Process> finalists)
    {
        Process best = finalists[0];
        double temperature = Temperature + (TemperaturePerRun * best.Runs.Count);
        double Odds(Process process) => Math.Exp((best.Score - process.Score) / temperature);
        double total = finalists.Sum(Odds);
        Process[] kept = [.. finalists.Where(process => Odds(process) >= LeastWeight * total)];
        total = kept.Sum(Odds);
        return [.. kept.Select(process => (process, Odds(process) / total))];
    }

    // The blend's prediction at each site and the variance of its miss, with the output's range laid over [0, 1].
    private static (double[] Predictions, double[] Variances) LeaveOneOut(
        List<(Process Process, double Weight)> members
    )
    {
        int n = members[0].Process.Runs.Count;
        double[] predictions = new double[n];
        double[] variances = new double[n];
        List<double[]> own = [];
        foreach ((Process process, double weight) in members)
        {
            var scale = new OutputScale(0, 1 / Warps.FirstSlope(process.Values.Bend), process.Values.Bend);
            (double[] means, double[] bentVariances) = process.LeaveOneOut();
            own.Add(Array.ConvertAll(means, scale.ToOutput));
            for (int i = 0; i < n; i++)
            {
                double slope = scale.Slope(means[i]);
                predictions[i] += weight * own[^1][i];
                variances[i] += weight * slope * slope * bentVariances[i];
            }
        }

        for (int m = 0; m < members.Count; m++)
        {
            for (int i = 0; i < n; i++)
            {
                variances[i] += members[m].Weight * Math.Pow(own[m][i] - predictions[i], 2);
            }
        }

        return (predictions, variances);
    }

    // A site that is left out has still helped to fit the hyperparameters, so new points are missed by this much more.
    private static double Optimism(Process process)
    {
        // With this many runs the correction is small, and a rough count saves inverting their matrix.
        const int ManyRuns = 600;
        int n = process.Runs.Count;
        double fitted = n > ManyRuns ? 2 * process.Hypothesis.Dimension : Scoring.FittedCount(process);
        return 1 + (OptimismPerHyperparameter * (fitted + 1) / n);
    }

    // Sites beyond the most that the processes hold were left out all along.
    private static void PredictUnused(BlendOutput output, Observations runs, double[] leftOut)
    {
        const int MostJudged = 10_000;
        Site[] unused = [.. runs.Sites.Where(site => double.IsNaN(leftOut[site.Rows[0]]))];
        int stride = (unused.Length / MostJudged) + 1;
        unused = [.. unused.Where((_, k) => k % stride == 0)];
        double[] values = new double[unused.Length];
        new Blend([output]).Predict([.. unused.SelectMany(site => site.Point)], values);
        for (int k = 0; k < unused.Length; k++)
        {
            Array.ForEach(unused[k].Rows, row => leftOut[row] = values[k]);
        }
    }
}
