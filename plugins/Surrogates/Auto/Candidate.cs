using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.Auto;

/// <summary>One surrogate's fit.</summary>
/// <param name="Name">The surrogate's name.</param>
/// <param name="Predictor">The fit.</param>
/// <param name="LeftOut">For each output and each row of the whole table, what it predicts without that row, or NaN.</param>
internal sealed record Candidate(string Name, IPredictor Predictor, IReadOnlyList<double[]> LeftOut)
{
    /// <summary>Whether it can be a part of a <see cref="Blend"/>.</summary>
    public bool CanBlend => Predictor is Blend or SplinePredictor;

    public string Description => Predictor.Description.Length > 0 ? $"{Name} ({Predictor.Description})" : Name;

    /// <summary>The rows that have a value of an output, and for which each candidate has a prediction.</summary>
    public static int[] Judges(RunTable runs, int output, params IReadOnlyList<Candidate> candidates)
    {
        double[] values = runs.Values[output];
        bool Judges(int row) =>
            candidates.All(candidate => double.IsFinite(candidate.LeftOut[output][row] - values[row]));
        return [.. Enumerable.Range(0, values.Length).Where(Judges)];
    }

    public static double Rms(double[] misses) => Vectors.Norm(misses) / Math.Sqrt(Math.Max(misses.Length, 1));

    public double[] Misses(RunTable runs, int output, int[] rows) =>
        Array.ConvertAll(rows, row => LeftOut[output][row] - runs.Values[output][row]);

    /// <summary>The RMS error over all rows that judge it.</summary>
    public double Error(RunTable runs, int output) => Rms(Misses(runs, output, Judges(runs, output, this)));

    /// <summary>The model of one output as members of a blend.</summary>
    public BlendOutput AsBlend(RunTable runs, int output)
    {
        if (Predictor is Blend blend)
        {
            return blend.Outputs[output];
        }

        Interpolant all = ((SplinePredictor)Predictor).Interpolant;
        double[] surpluses = all.Surpluses[output];
        int[] used = [.. Enumerable.Range(0, surpluses.Length).Where(k => k == 0 || surpluses[k] != 0)];
        var own = new Interpolant(
            all.Grid.Subset(used),
            all.Basis,
            [all.Outputs[output]],
            [Array.ConvertAll(used, k => surpluses[k])]
        );
        return new BlendOutput([new BlendMember(new SplinePredictor(own)) { Deviation = Error(runs, output) }]);
    }
}
