using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates;

/// <summary>
/// The analysis of any predictor from two evenly spread samples A and B, and from A with one parameter at a time taken
/// from B. First-order indices are by the estimator of Saltelli and others (2010), and total ones by Jansen's (1999).
/// </summary>
internal sealed class SampledAnalysis
{
    // A prediction is taken to cost a term for each run, within these bounds.
    private const int FewestTerms = 50;
    private const int MostTerms = 2000;

    private const int FewestPoints = 1 << 11;
    private const int MostPoints = 1 << 16;
    private const int MostCoordinates = 1 << 22;

    // Drawing a point and its mixtures costs about this much, however small the surrogate.
    private const double DrawingWork = 10_000;

    // An output that varies by less than this share of its size is constant but for rounding.
    private const double RoundingShare = 1e-13;

    private readonly Surrogate _surrogate;
    private readonly double[][] _a;
    private readonly double[][] _b;

    // For each point of A and then of B, the volume in the user's units that it stands for, times their number.
    private readonly double[] _volumes;

    /// <param name="surrogate">The surrogate.</param>
    /// <param name="work">What it may cost, where a prediction costs its terms times the parameters.</param>
    public SampledAnalysis(Surrogate surrogate, double work)
    {
        int d = surrogate.Inputs.Count;
        double perPoint = Math.Max(LeastWork(surrogate) / FewestPoints, DrawingWork);
        int count = (int)Math.Clamp(work / perPoint, FewestPoints, Math.Min(MostPoints, MostCoordinates / d));
        Marginal[] marginals = [.. surrogate.Inputs.Select(input => new Marginal(input))];
        double[][] pairs = [.. new Random(0).SpreadPoints(2 * d).Take(count)];
        double[][] uniform = [.. pairs.Select(pair => pair[..d]), .. pairs.Select(pair => pair[d..])];
        double[][] drawn = Array.ConvertAll(uniform, point => point.Select((u, t) => marginals[t].Draw(u)).ToArray());

        _surrogate = surrogate;
        _a = drawn[..count];
        _b = drawn[count..];
        _volumes = Array.ConvertAll(uniform, point =>
            point.Select((u, t) => marginals[t].Stretch(u)).Aggregate((x, y) => x * y)
        );
    }

    /// <summary>The work of the smallest sample.</summary>
    public static double LeastWork(Surrogate surrogate)
    {
        // Of a third party's kind nothing is known, so a term for each run is assumed, within reason.
        double terms = surrogate.Predictor is Blend blend
            ? blend.Outputs.SelectMany(output => output.Members).Sum(Terms)
            : Math.Clamp(surrogate.Runs, FewestTerms, MostTerms) * surrogate.Outputs.Count;
        double d = surrogate.Inputs.Count;
        return FewestPoints * (d + 2) * d * terms;
    }

    public Analysis[] Run()
    {
        int d = _surrogate.Inputs.Count;
        double[][] atA = Predict(_a);
        double[][] atB = Predict(_b);
        Output[] outputs = [.. atA.Zip(atB, (a, b) => new Output(a, b))];
        for (int t = 0; t < d; t++)
        {
            double[][] mixed = Predict([.. _a.Zip(_b, (a, b) => (double[])[.. a[..t], b[t], .. a[(t + 1)..]])]);
            foreach ((Output output, double[] values) in outputs.Zip(mixed))
            {
                output.AddParameter(values);
            }
        }

        return [.. _surrogate.Outputs.Zip(outputs, Summarize)];
    }

    // A spline's kernel skips most of its points, and costs about as much as a small process.
    private static int Terms(BlendMember member) => Math.Max(member.Kernel?.Points.Count ?? 0, FewestTerms);

    private double[][] Predict(double[][] points) => _surrogate.Predictor.PredictEach(points, _surrogate.Outputs.Count);

    private Analysis Summarize(string name, Output output)
    {
        double integral = Vectors.Dot(output.Values, _volumes) / _volumes.Length;
        return new Analysis(
            name,
            integral,
            output.Mean,
            output.Deviation * output.Deviation,
            output.First,
            output.Total
        )
        {
            Samples = _a.Length * (_surrogate.Inputs.Count + 2),
        };
    }

    private sealed class Output
    {
        private readonly double[] _atA;
        private readonly double[] _centredAtB;

        public Output(double[] atA, double[] atB)
        {
            Values = [.. atA, .. atB];
            Mean = Values.Average();
            double deviation = Vectors.Norm(Array.ConvertAll(Values, value => value - Mean)) / Math.Sqrt(Values.Length);
            Deviation = Values.Max() - Values.Min() > RoundingShare * Math.Abs(Mean) ? deviation : 0;
            _atA = atA;
            _centredAtB = Array.ConvertAll(atB, value => (value - Mean) / Deviation);
        }

        public double[] Values { get; }

        public double Mean { get; }

        public double Deviation { get; }

        public List<double> First { get; } = [];

        public List<double> Total { get; } = [];

        public void AddParameter(double[] atMixed)
        {
            double first = 0;
            double total = 0;
            if (Deviation > 0)
            {
                double[] change = Vectors.Scale(1 / Deviation, Vectors.Subtract(atMixed, _atA));
                total = Math.Min(Vectors.Dot(change, change) / (2 * change.Length), 1);
                first = Math.Clamp(Vectors.Dot(_centredAtB, change) / change.Length, 0, total);
            }

            First.Add(first);
            Total.Add(total);
        }
    }
}
