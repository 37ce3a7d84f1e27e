using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>Improves the hyperparameters of a process by Newton steps on its <see cref="ScoreModel"/>, damped as Marquardt's are.</summary>
internal static class Scoring
{
    // No hyperparameter moves further in one step. The nugget spans thirty units, so it may move more.
    private const double LongestStep = 1.5;
    private const double NuggetStride = 3;

    private const double FirstDamping = 0.3;
    private const double LeastDamping = 0.01;

    private const double DampingRise = 8;
    private const double DampingFall = 3;

    // A setting with a steep slope and no curvature would take the whole step, so its slope damps it too.
    private const double SlopeDamping = 2.0 / 3;
    private const double GreatestSlopeDamping = 2;

    // A gain in the score below this would change no prediction by a visible share of its error.
    private const double Tolerance = 0.025;
    private const double TolerancePerRun = 5e-4;

    // With many runs a step is dear, and one that fails has mostly met the rounding of the score.
    private const int MostRetries = 4;
    private const int FewRetries = 1;
    private const int ManyRuns = 500;
    private const double CoarseTolerancePerRun = 2e-3;

    /// <summary>The process after at most this many steps. It ends sooner when the score has ceased to fall.</summary>
    public static Process Improve(Process process, int steps, CancellationToken cancellation)
    {
        bool areMany = process.Runs.Count > ManyRuns;
        double tolerance = Tolerance + (process.Runs.Count * (areMany ? CoarseTolerancePerRun : TolerancePerRun));
        int retries = areMany ? FewRetries : MostRetries;
        double damping = FirstDamping;
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var model = new ScoreModel(process);
            Process? better = null;
            for (int retry = 0; better is null && retry <= retries; retry++)
            {
                Process? trial = Process.Try(process.Hypothesis, Step(process, model, damping), process.Runs);
                better = trial?.Score < process.Score ? trial : null;
                damping = better is null
                    ? Math.Max(DampingRise * damping, 1)
                    : Math.Max(damping / DampingFall, LeastDamping);
            }

            if (better is null)
            {
                return process;
            }

            double gain = process.Score - better.Score;
            process = better;
            if (gain < tolerance)
            {
                break;
            }
        }

        return process;
    }

    /// <summary>How many hyperparameters the runs have fixed, as opposed to the prior: the trace of Hessian⁻¹ · information.</summary>
    public static double FittedCount(Process process)
    {
        var model = new ScoreModel(process);
        int[] moving = Moving(process, model);
        if (Cholesky.Of(Part(model.Hessian, moving)) is not { } factor)
        {
            return moving.Length;
        }

        double[] information = Part(model.Information, moving);
        int count = moving.Length;
        return Enumerable.Range(0, count).Sum(k => factor.Solve(information.AsSpan(k * count, count))[k]);
    }

    private static double[] Step(Process process, ScoreModel model, double damping)
    {
        Hypothesis hypothesis = process.Hypothesis;
        int[] moving = Moving(process, model);
        double[] strides = Array.ConvertAll(moving, k => k == hypothesis.Nugget ? NuggetStride : 1);
        double[] hessian = Part(model.Hessian, moving);
        double[] downhill = Array.ConvertAll(moving, k => -model.Gradient[k]);
        for (int k = 0; k < moving.Length; k++)
        {
            double bySlope = Math.Abs(downhill[k]) * Math.Min(SlopeDamping * damping, GreatestSlopeDamping);
            hessian[k * (moving.Length + 1)] += ((damping / strides[k]) + bySlope) / strides[k];
        }

        double[] settings = [.. process.Settings];
        if (Cholesky.Of(hessian) is not { } factor)
        {
            return settings;
        }

        double[] step = factor.Solve(downhill);
        for (int k = 0; k < moving.Length; k++)
        {
            settings[moving[k]] += Math.Clamp(step[k], -LongestStep * strides[k], LongestStep * strides[k]);
        }

        return hypothesis.Clamp(settings);
    }

    // The hyperparameters that no bound holds.
    private static int[] Moving(Process process, ScoreModel model)
    {
        Hypothesis hypothesis = process.Hypothesis;
        bool CanMove(int k) =>
            hypothesis.Lower[k] < hypothesis.Upper[k]
            && (
                model.Gradient[k] > 0
                    ? process.Settings[k] > hypothesis.Lower[k]
                    : process.Settings[k] < hypothesis.Upper[k]
            );
        return [.. Enumerable.Range(0, hypothesis.Count).Where(CanMove)];
    }

    private static double[] Part(double[] matrix, int[] indices)
    {
        int size = (int)Math.Round(Math.Sqrt(matrix.Length));
        double[] part = new double[indices.Length * indices.Length];
        for (int a = 0; a < indices.Length; a++)
        {
            for (int b = 0; b < indices.Length; b++)
            {
                part[(a * indices.Length) + b] = matrix[(indices[a] * size) + indices[b]];
            }
        }

        return part;
    }
}
