using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// Chooses further runs one after the other, each to cut the variance over the box most. The first batch goes by the
/// prior, and each later one by what has been fitted, so it favours the parameters and the places that need it.
/// </summary>
internal sealed class Placement(RunTable runs, CancellationToken cancellation)
{
    // Each output that has a say costs a matrix of candidates by references.
    private const int MostOutputs = 4;
    private const int SmallestBatch = 4;
    private const int LargestBatch = 400;

    // The first batch takes this share of the budget, and each further one adds this share to the runs so far.
    private const double FirstShare = 0.4;
    private const double Growth = 0.4;

    private const int CandidatesPerRun = 5;
    private const int FewestCandidates = 600;
    private const int MostCandidates = 2000;
    private const double ReferenceShare = 0.6;

    // Errors are largest at the faces, so the candidates are moved this far towards Chebyshev's density.
    private const double PullToFaces = 0.6;

    // Few runs stand behind each surprise, so a root of it is all that counts.
    private const double SurprisePower = 0.3;

    // The kernel that guides the first batch.
    private const double PriorLength = 0.8;
    private const double PriorWeight = 0.5;

    // Differences of covariances below this are rounding.
    private const double LeastNugget = 1e-12;

    private readonly Random _random = new(HashOf(runs));
    private readonly double[][] _visited = [.. runs.Points.Distinct(Repeats.SamePoint)];

    /// <summary>Whether the runs so far are enough for a fit to guide the rest, of which there are this many.</summary>
    public bool CanFit(int remaining) =>
        _visited.Length >= FirstBatch(remaining) && runs.Values.All(values => values.Any(double.IsFinite));

    /// <summary>The next batch out of the remaining runs, by the prior if there is no fit.</summary>
    public IReadOnlyList<double[]> Next(int remaining, Blend? fitted)
    {
        int count = BatchSize(remaining);
        int size = _visited.Length + count;
        double[][] candidates = Candidates(Math.Clamp(CandidatesPerRun * size, FewestCandidates, MostCandidates));
        double[][] references =
        [
            .. Spread()
                .Take((int)(ReferenceShare * Math.Max(candidates.Length, FewestCandidates)))
                .Select(point => runs.Space.Snap(point)),
        ];
        count = Math.Min(count, candidates.Length);
        List<VarianceCuts> cuts = [];
        foreach (int output in Guides(fitted))
        {
            BlendMember member = fitted!.Outputs[output].Members[0];
            double[] stakes = Stakes(member, references);
            cuts.Add(
                Cuts(member.Kernel!.Correlation, member.Kernel.Nuggets.Max(), candidates, (references, stakes), count)
            );
        }

        if (cuts.Count == 0)
        {
            double[] stakes = Array.ConvertAll(references, _ => 1.0);
            cuts.Add(Cuts(PriorCorrelation(), LeastNugget, candidates, (references, stakes), count));
        }

        return Choose(cuts, candidates, count);
    }

    private static int HashOf(RunTable runs) => (int)(Repeats.Hash([runs.Points.Count], runs.Seed) >> 33);

    private int FirstBatch(int remaining)
    {
        // With this many runs a fit has its bearings, and guides better than the prior.
        const int EnoughPerParameter = 20;
        int d = runs.Space.Dimension;
        int total = _visited.Length + remaining;
        return Math.Min(Math.Max((int)(FirstShare * total), d + SmallestBatch), EnoughPerParameter * (d + 1));
    }

    private int BatchSize(int remaining)
    {
        int wanted = Math.Max(FirstBatch(remaining) - _visited.Length, (int)(_visited.Length * Growth));

        // By the time that the runs are this many, a further fit changes the kernel little and costs much.
        bool isSettled = _visited.Length >= LargestBatch;
        wanted = isSettled ? LargestBatch : Math.Clamp(wanted, SmallestBatch, LargestBatch);

        // A small rest is not worth a round of its own.
        return remaining - wanted < wanted / 2 ? remaining : wanted;
    }

    private IEnumerable<double[]> Spread() => _random.SpreadPoints(runs.Space.Dimension);

    private double[][] Candidates(int count)
    {
        var seen = new HashSet<double[]>(_visited, Repeats.SamePoint);
        List<double[]> candidates = [];
        foreach (double[] point in Spread().Take(count))
        {
            for (int t = 0; t < point.Length; t++)
            {
                if (!runs.Space.Free[t].HasLabels)
                {
                    point[t] += PullToFaces * (((1 - double.CosPi(point[t])) / 2) - point[t]);
                }
            }

            double[] allowed = runs.Space.Snap(point);
            if (seen.Add(allowed))
            {
                candidates.Add(allowed);
            }
        }

        return AwayFromFailures([.. candidates]);
    }

    // A candidate whose nearest run failed would most likely fail too.
    private double[][] AwayFromFailures(double[][] candidates)
    {
        int[] rows = [.. Enumerable.Range(0, runs.Points.Count)];
        bool[] failed = Array.ConvertAll(rows, row => runs.Values.All(values => !double.IsFinite(values[row])));
        if (!failed.Contains(true))
        {
            return candidates;
        }

        bool IsHopeful(double[] point) => !failed[rows.MinBy(row => Vectors.Distance(runs.Points[row], point))];
        double[][] hopeful = Array.FindAll(candidates, IsHopeful);
        return hopeful.Length > 0 ? hopeful : candidates;
    }

    // The outputs that vary, those with the largest relative error first.
    private IEnumerable<int> Guides(Blend? fitted)
    {
        if (fitted is null)
        {
            return [];
        }

        double RelativeError(int output)
        {
            double[] values = Array.FindAll(runs.Values[output], double.IsFinite);
            return (fitted.ExpectedErrors?[output] ?? 0) / (values.Max() - values.Min());
        }

        return Enumerable
            .Range(0, fitted.Outputs.Count)
            .Where(output => fitted.Outputs[output].Members[0].Kernel?.Points.Count > 1)
            .OrderByDescending(RelativeError)
            .Take(MostOutputs);
    }

    // An error on a bent scale costs more where the scale is steep; and the errors are larger than the process thinks
    // near the runs that surprised it, as at a peak or a kink.
    private static double[] Stakes(BlendMember member, double[][] references)
    {
        KernelSum process = member.Kernel!;
        double[] means = new double[references.Length];
        process.Evaluate([.. references.SelectMany(point => point)], means);
        double[] surprises = Surprises.Near(process, references);
        double steepest = means.Max(member.Scale.Slope);
        return
        [
            .. means.Select((mean, r) => member.Scale.Slope(mean) / steepest * Math.Pow(surprises[r], SurprisePower)),
        ];
    }

    private Correlation PriorCorrelation() =>
        new(
            KernelShape.Matern52,
            IsRadial: false,
            [
                .. runs.Space.Free.Select(parameter => new KernelAxis(
                    PriorLength,
                    PriorWeight,
                    Labels: parameter.Labels.Count
                )),
            ]
        );

    // Runs that failed count as made, so that no other is spent next to them.
    private VarianceCuts Cuts(
        Correlation correlation,
        double nugget,
        double[][] candidates,
        (double[][], double[]) references,
        int count
    )
    {
        cancellation.ThrowIfCancellationRequested();
        double steady = Math.Max(nugget, LeastNugget);
        double[] nuggets = Array.ConvertAll(_visited, _ => steady);
        var process = new KernelSum(correlation, _visited, new double[_visited.Length], nuggets, mean: 0, variance: 1);
        return new VarianceCuts(process, steady, candidates, references, count);
    }

    private List<double[]> Choose(List<VarianceCuts> cuts, double[][] candidates, int count)
    {
        List<int> open = [.. Enumerable.Range(0, candidates.Length)];
        List<double[]> chosen = [];
        while (chosen.Count < count)
        {
            cancellation.ThrowIfCancellationRequested();
            int best = open.MaxBy(candidate => cuts.Sum(cut => cut.Cut(candidate)));
            open.Remove(best);
            chosen.Add(candidates[best]);
            cuts.ForEach(cut => cut.Take(best));
        }

        return chosen;
    }
}
