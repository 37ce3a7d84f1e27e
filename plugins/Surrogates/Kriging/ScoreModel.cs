using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// A quadratic model of a process' score: the exact gradient, and the average information (Gilmour, Thompson and
/// Cullis, 1995) for the Hessian. That is half the Gram matrix of one whitened vector per hyperparameter, so it is
/// positive and costs little beyond the gradient.
/// </summary>
internal sealed class ScoreModel
{
    private readonly Process _process;

    public ScoreModel(Process process)
    {
        _process = process;
        int count = process.Hypothesis.Count;
        var changes = new CovarianceChanges(process);
        Gradient = LikelihoodGradient(changes);
        double[][] variates = Variates(changes);
        Information = new double[count * count];
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double entry = Vectors.Dot(variates[a], variates[b]) / (2 * process.Variance);
                Information[(a * count) + b] = entry;
                Information[(b * count) + a] = entry;
            }
        }

        Hessian = [.. Information];
        process.Hypothesis.Penalty(process.Settings, Gradient, Hessian);
    }

    public double[] Gradient { get; }

    /// <summary>The part of the Hessian that comes from the runs.</summary>
    public double[] Information { get; }

    public double[] Hessian { get; }

    private bool IsNoiseGiven => _process.Runs.Noise > 0;

    private double[] LikelihoodGradient(CovarianceChanges changes)
    {
        Hypothesis hypothesis = _process.Hypothesis;
        BentValues values = _process.Values;
        double[] coefficients = _process.Coefficients;
        double variance = _process.Variance;
        double[] gradient = new double[hypothesis.Count];
        for (int k = 0; k < changes.Traces.Length; k++)
        {
            double fit = Vectors.Dot(coefficients, changes.Products[k]);
            gradient[k] = (changes.Traces[k] - (fit / variance)) / 2;
        }

        gradient[hypothesis.Nugget] += (values.Repeats - (values.Scatter / (_process.Nugget * variance))) / 2;
        if (IsNoiseGiven)
        {
            // The variance then falls as the nugget rises.
            gradient[hypothesis.Nugget] -= (_process.Freedom - (_process.Misfit / variance)) / 2;
        }

        double bendFit = Vectors.Dot(coefficients, values.MeanChanges) + (values.ScatterChange / (2 * _process.Nugget));
        gradient[hypothesis.Bend] = (bendFit / variance) - values.LogJacobianChange;
        return gradient;
    }

    // Each has an entry per site, and a last one for the scatter among the repeats.
    private double[][] Variates(CovarianceChanges changes)
    {
        Hypothesis hypothesis = _process.Hypothesis;
        BentValues values = _process.Values;
        int n = _process.Runs.Count;
        double[] all = new double[hypothesis.Count * n];
        for (int k = 0; k < changes.Products.Length; k++)
        {
            changes.Products[k].CopyTo(all, k * n);
        }

        // Scaling the values by a factor is the same as scaling K by its inverse square.
        Vectors.Scale(-2, values.MeanChanges).CopyTo(all, hypothesis.Bend * n);
        _process.Factor.SolveLowerInPlace(all);

        double scatter = Math.Sqrt(values.Scatter / _process.Nugget);
        double[][] variates =
        [
            .. Enumerable.Range(0, hypothesis.Count).Select(k => (double[])[.. all.AsSpan(k * n, n), 0]),
        ];
        variates[hypothesis.Nugget][n] = scatter;
        variates[hypothesis.Bend][n] = scatter > 0 ? -values.ScatterChange / (_process.Nugget * scatter) : 0;

        double[] ofMean = [.. _process.WhitenedOnes, 0];
        double[] ofVariance = [.. _process.WhitenedResiduals, scatter];
        foreach (double[] variate in variates)
        {
            TakeOut(variate, ofMean);
            if (!IsNoiseGiven)
            {
                TakeOut(variate, ofVariance);
            }
        }

        if (IsNoiseGiven)
        {
            Vectors.AddTo(variates[hypothesis.Nugget], -1, ofVariance);
        }

        return variates;
    }

    // What the mean or the variance can make up for tells nothing about a hyperparameter.
    private static void TakeOut(double[] variate, double[] direction)
    {
        double square = Vectors.Dot(direction, direction);
        if (square > 0)
        {
            Vectors.AddTo(variate, -Vectors.Dot(variate, direction) / square, direction);
        }
    }
}
