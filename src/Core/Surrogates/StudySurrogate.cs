using PluginSparse.Grids;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates;

/// <summary>
/// The surrogate that a study asks for, and the way from runs to a fit of it with honest errors. An application makes one
/// in its constructor, which checks the table <c>[surrogate]</c>.
/// </summary>
public sealed class StudySurrogate
{
    // Evenly spread runs stay about two of their spacings away from an end; twice that is still counted as covered.
    private const double SpacingsCovered = 4;

    // After this many spread points in a row that have been run already, the allowed settings are taken to be used up.
    private const int MostRepeats = 20_000;

    // A larger value is a solver's way of saying that it failed, and a fit to it would overflow.
    private const double LargestValue = 1e250;

    private readonly Study _study;
    private readonly IStudyContext? _context;

    /// <summary>Makes the surrogate that the study names, or else the default for such a study.</summary>
    /// <param name="study">The study.</param>
    /// <param name="parts">The installed parts.</param>
    /// <param name="context">Where long fits show their progress.</param>
    /// <param name="fallback">The surrogate for a study that names none, in place of the default.</param>
    /// <exception cref="InputException">It is not installed, or its options do not fit it.</exception>
    public StudySurrogate(Study study, IPartProvider parts, IStudyContext? context = null, string? fallback = null)
    {
        _study = study;
        _context = context;
        Name = parts.ChosenName<ISurrogate>() ?? fallback ?? parts.DefaultName<ISurrogate>();
        Part = parts.CreateChosen<ISurrogate>(Name);
        Outputs = [.. study.Outputs.Select((name, k) => (name, OutputPart(k)))];
        if (Outputs.Count == 0)
        {
            Outputs = [("objective", run => run.Objective)];
        }
    }

    /// <summary>The name of the surrogate.</summary>
    public string Name { get; }

    /// <summary>The surrogate, with the study's options.</summary>
    public ISurrogate Part { get; }

    /// <summary>What to learn, and how to get it from a run. By default the study's outputs, or else its objective.</summary>
    public IReadOnlyList<(string Name, Func<Evaluation, double> Part)> Outputs { get; init; }

    /// <summary>How much work a fit is worth.</summary>
    public FitEffort Effort { get; init; }

    /// <summary>The table of these runs, such as <see cref="IEvaluator.History"/>, and of the study's data.</summary>
    public RunTable Table(IEnumerable<Evaluation> runs)
    {
        // Data have negative ids, and may be among the runs already.
        ParameterSpace space = _study.Space;
        Evaluation[] all = [.. _study.Data, .. runs.Where(run => run.Id >= 0)];
        return new RunTable
        {
            Space = space,
            Outputs = [.. Outputs.Select(output => output.Name)],
            Points = Array.ConvertAll(all, run => space.ToUnit(run.Point)),
            Values = [.. Outputs.Select(output => Array.ConvertAll(all, run => ValueOf(run, output.Part)))],
            Noise = [.. Outputs.Select(output => StatedNoise(output.Name))],
            Effort = Effort,
            Seed = _study.Seed,
            Progress = _context is null ? null : _context.Report,
        };
    }

    /// <summary>
    /// Runs one batch of at most this many new points: where the surrogate wants them, or else spread evenly.
    /// </summary>
    /// <returns>False if there is no budget or no setting left to run.</returns>
    public async ValueTask<bool> AddRunsAsync(IEvaluator evaluator, int count, CancellationToken cancellation)
    {
        int known = evaluator.History.Count;
        IReadOnlyList<double[]> proposed = Part.Propose(Table(evaluator.History), count, cancellation);
        List<double[]> batch = NewPoints(evaluator, proposed, count);
        if (batch.Count == 0)
        {
            batch = NewPoints(evaluator, new Random(_study.Seed).SpreadPoints(_study.Space.Dimension), count);
        }

        await evaluator.EvaluateAsync(batch);
        return evaluator.History.Count > known;
    }

    /// <summary>Fits the <see cref="Table"/> of these runs, and judges the fit by runs that are left out of it.</summary>
    /// <exception cref="HierarchizationException">No surrogate can be fitted; the host reports that as a failure.</exception>
    public FittedSurrogate Fit(IEnumerable<Evaluation> runs, CancellationToken cancellation)
    {
        RunTable table = Table(runs);
        foreach ((string output, double[] values) in table.Outputs.Zip(table.Values))
        {
            if (!values.Any(double.IsFinite))
            {
                throw new HierarchizationException($"no run gave a value of '{output}'");
            }
        }

        IPredictor predictor = Part.Fit(table, cancellation);
        var validation = new CrossValidation(Part, table, predictor, cancellation);
        double[][] learned = [.. table.Points.Where((_, k) => table.Values.Any(values => double.IsFinite(values[k])))];
        return new FittedSurrogate(Name, predictor, table.Outputs)
        {
            Runs = learned.Length,
            Errors = validation.Errors,
            Unseen = validation.Unseen,
            Covered = Covered(learned),
        };
    }

    private static Func<Evaluation, double> OutputPart(int output) => run => run.Outputs[output];

    // A run of the data counts for the outputs that it has, although it lacks others.
    private static double ValueOf(Evaluation run, Func<Evaluation, double> part)
    {
        double value = run.Failure is null || run.Id < 0 ? part(run) : double.NaN;
        return Math.Abs(value) <= LargestValue ? value : double.NaN;
    }

    private double? StatedNoise(string output) =>
        _study.Outputs.Zip(_study.Noise).FirstOrDefault(stated => stated.First == output).Second;

    private List<double[]> NewPoints(IEvaluator evaluator, IEnumerable<double[]> candidates, int count)
    {
        HashSet<double[]> taken = new(SequenceComparer<double>.Instance);
        List<double[]> points = [];
        int repeats = 0;
        foreach (double[] unit in candidates)
        {
            if (points.Count == count || repeats > MostRepeats + evaluator.History.Count)
            {
                break;
            }

            double[] point = _study.Space.FromUnit(unit);
            bool isNew = evaluator.Find(point) is null && taken.Add(point);
            repeats = isNew ? 0 : repeats + 1;
            if (isNew)
            {
                points.Add(point);
            }
        }

        return points;
    }

    private Box? Covered(double[][] points)
    {
        int d = _study.Space.Dimension;
        var covered = new Box(new double[d], new double[d]);
        for (int t = 0; t < d; t++)
        {
            double lowest = points.Min(point => point[t]);
            double highest = points.Max(point => point[t]);
            double margin = SpacingsCovered * (highest - lowest) / points.Length;
            covered.Lower[t] = lowest <= margin ? 0 : lowest;
            covered.Upper[t] = highest >= 1 - margin ? 1 : highest;
        }

        bool isWholeCube = covered.Lower.All(end => end == 0) && covered.Upper.All(end => end == 1);
        return isWholeCube ? null : covered;
    }
}
