namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// Finds the processes that explain one output best. Several kinds of kernel are fitted to a sample of the runs, and
/// those that are still in the running go on to larger samples, so the cost is bounded however many runs there are.
/// </summary>
internal sealed class Contest(
    Observations runs,
    KrigingOptions options,
    int seed,
    Action<double> report,
    CancellationToken cancellation
)
{
    private const int FirstSample = 256;
    private const int SampleGrowth = 4;

    private const int OpeningSteps = 6;
    private const int FullSteps = 30;
    private const int LaterSteps = 10;
    private const int RivalSteps = 2;
    private const int QuickSteps = 3;

    // A process stays in the running while its score is within this margin of the best.
    private const double Margin = 5;
    private const double MarginPerRun = 0.1;
    private const int MostFinalists = 4;

    // A smoother kernel fits the same function with shorter lengths, and a rougher one with longer, as logarithms.
    private const double SmootherStretch = -0.9;
    private const double RougherStretch = 0.4;

    // A search that begins with some noise is not drawn to the short lengths that explain anything.
    private const double FirstNugget = 1e-3;

    /// <summary>The finalists, best first.</summary>
    public List<Process> Thorough()
    {
        Observations sample = runs.Sample(FirstSample, seed);
        Process plain = Open(KernelShape.Matern52, isRadial: false, isLogarithmic: false, sample);
        Process logarithmic = Open(KernelShape.Matern52, isRadial: false, isLogarithmic: true, sample);
        Process middle = Finish(logarithmic.Score < plain.Score ? logarithmic : plain);
        bool takesLogarithms = middle.Hypothesis.Kind.IsLogarithmic;

        // The Gaussian kernel has many local optima, so it starts twice.
        Process smooth = Finish(Reshape(middle, KernelShape.Gaussian));
        Process afresh = Finish(Open(KernelShape.Gaussian, isRadial: false, !takesLogarithms, sample));
        Process radial = Finish(Open(KernelShape.Matern52, isRadial: true, takesLogarithms, sample));
        List<Process> field = [middle, smooth, afresh, radial];
        if (IsNear(radial, middle))
        {
            field.Add(Finish(Reshape(radial, KernelShape.Gaussian)));
        }

        if (IsNear(middle, smooth))
        {
            Process rough = Finish(Reshape(middle, KernelShape.Matern32));
            field.Add(rough);
            if (IsNear(rough, middle))
            {
                field.Add(Finish(Reshape(rough, KernelShape.Exponential)));
            }
        }

        if (IsNear(radial, field.MinBy(process => process.Score)!))
        {
            field.Add(Finish(Reshape(radial, KernelShape.Matern32)));
        }

        return Grow(field);
    }

    /// <summary>The better of a product and a radial kernel, each of middling smoothness.</summary>
    public Process Quick()
    {
        Observations sample = runs.Sample(FirstSample, seed);
        Process product = Finish(Open(KernelShape.Matern52, isRadial: false, isLogarithmic: false, sample));
        Process radial = Finish(Open(KernelShape.Matern52, isRadial: true, isLogarithmic: false, sample));
        Process best = product.Score < radial.Score ? product : radial;
        Process smooth = Finish(Reshape(best, KernelShape.Gaussian));
        return OnAllRuns(smooth.Score < best.Score ? smooth : best);
    }

    /// <summary>The process with an earlier member's hyperparameters, after a few steps or none.</summary>
    public Process Continue(BlendMember earlier, bool improves)
    {
        KernelSum sum = earlier.Kernel!;
        Observations used = runs.Sample(options.MaxRuns, seed);
        var hypothesis = new Hypothesis(
            new KernelKind(
                sum.Correlation.Shape,
                sum.Correlation.IsRadial,
                HasDetail: sum.Correlation.Detail is not null
            ),
            used
        );
        double[] settings = hypothesis.Nearest(sum.Correlation, sum.Nuggets.Max(), BendLike(earlier.Scale));
        if (!improves)
        {
            return Process.Of(hypothesis, settings, used);
        }

        Process start = Process.Of(hypothesis, settings, used.Sample(2 * FirstSample, seed));
        return OnAllRuns(Scoring.Improve(start, QuickSteps, cancellation));
    }

    // Whether a process is close enough behind another for a relative of it, or more runs, to put it ahead.
    private static bool IsNear(Process process, Process rival) =>
        process.Score - rival.Score < Margin + (MarginPerRun * process.Runs.Count);

    // The bend that keeps the pole of an earlier scale, if that still lies outside the values.
    private double BendLike(OutputScale earlier)
    {
        if (earlier.Bend == 0)
        {
            return 0;
        }

        double pole = earlier.Offset - (earlier.Factor / earlier.Bend);
        double bend = Warps.Logarithmic(runs.Lowest - pole, runs.Highest - pole);
        return bend * earlier.Bend > 0 ? bend : earlier.Bend;
    }

    private Process Open(KernelShape shape, bool isRadial, bool isLogarithmic, Observations sample)
    {
        // A value laid over [0, 1] has about this variance.
        const double UsualVariance = 0.1;
        var hypothesis = new Hypothesis(new KernelKind(shape, isRadial, isLogarithmic), sample);
        double nugget = runs.Noise is double noise and > 0 ? noise * noise / UsualVariance : FirstNugget;
        return Scoring.Improve(Process.Of(hypothesis, hypothesis.Start(nugget), sample), OpeningSteps, cancellation);
    }

    private Process Finish(Process process) => Scoring.Improve(process, FullSteps, cancellation);

    private static Process Reshape(Process process, KernelShape shape)
    {
        Hypothesis old = process.Hypothesis;
        var hypothesis = new Hypothesis(old.Kind with { Shape = shape }, process.Runs);
        double[] settings = [.. process.Settings];
        double stretch = shape < old.Kind.Shape ? SmootherStretch : RougherStretch;
        for (int t = 0; t < old.Dimension; t++)
        {
            settings[t] += stretch;
        }

        return Process.Of(hypothesis, settings, process.Runs);
    }

    private List<Process> Grow(List<Process> field)
    {
        int searched = Math.Min(runs.Count, Math.Min(options.SearchRuns, options.MaxRuns));
        field = Finalists(field);

        // The stages take roughly a quarter of a long fit each.
        report(0.25);
        while (field[0].Runs.Count < searched)
        {
            Observations sample = runs.Sample(Math.Min(SampleGrowth * field[0].Runs.Count, searched), seed);
            field = Finalists([.. field.Select(process => On(process, sample))]);
            field = Finalists([
                .. field.Select(
                    (process, rank) => Scoring.Improve(process, rank == 0 ? LaterSteps : RivalSteps, cancellation)
                ),
            ]);
        }

        report(0.5);
        if (MayHaveDetail(field[0]))
        {
            field = Finalists([.. field, AddDetail(field[0])]);
        }

        report(0.75);
        return Finalists([.. field.Select(OnAllRuns)]);
    }

    // It takes some runs to tell two kernels apart. With many, a nugget at the level of rounding leaves nothing to find.
    private bool MayHaveDetail(Process best)
    {
        const int RunsPerLength = 8;
        const double Rounding = 1e-11;
        int count = best.Runs.Count;
        return count >= RunsPerLength * (runs.Space.Dimension + 2)
            && (count <= 2 * FirstSample || best.Nugget > Rounding);
    }

    // The detail begins with what the process has left unexplained, and the nugget gives up some of that.
    private Process AddDetail(Process process)
    {
        var hypothesis = new Hypothesis(process.Hypothesis.Kind with { HasDetail = true }, process.Runs);
        double[] settings = hypothesis.Start(process.Nugget);
        process.Settings.CopyTo(settings, 0);
        settings[hypothesis.DetailShare] = Math.Log(process.LeaveOneOut().Variances.Average() / process.Variance);
        settings[hypothesis.Nugget] -= runs.Noise > 0 ? 0 : 1;
        return Finish(Process.Of(hypothesis, settings, process.Runs));
    }

    private static List<Process> Finalists(List<Process> field)
    {
        Process best = field.MinBy(process => process.Score)!;
        return
        [
            .. field
                .Where(process => IsNear(process, best))
                .OrderBy(process => process.Score)
                .DistinctBy(process => process.Hypothesis.Kind)
                .Take(MostFinalists),
        ];
    }

    private Process OnAllRuns(Process process)
    {
        cancellation.ThrowIfCancellationRequested();
        Observations used = runs.Sample(options.MaxRuns, seed);
        return process.Runs.Count == used.Count ? process : On(process, used);
    }

    private static Process On(Process process, Observations sample) =>
        Process.Of(new Hypothesis(process.Hypothesis.Kind, sample), process.Settings, sample);
}
