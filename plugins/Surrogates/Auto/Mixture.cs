using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.Auto;

/// <summary>
/// The blend of some candidates for one output. It begins with the best, and takes in each other with the weight that
/// makes the error on the rows that were left out least (Breiman, 1996), if that is a real gain.
/// </summary>
internal sealed class Mixture
{
    // A slighter gain is as likely chance, and a blend is slower and harder to read than one model.
    private const double LeastGain = 0.02;
    private const double GreatestWeight = 0.5;

    private readonly RunTable _runs;
    private readonly int _output;

    public Mixture(IReadOnlyList<Candidate> candidates, RunTable runs, int output)
    {
        _runs = runs;
        _output = output;
        int[] judges = Candidate.Judges(runs, output, candidates);
        Candidate[] ranked =
        [
            .. candidates.OrderBy(candidate => Candidate.Rms(candidate.Misses(runs, output, judges))),
        ];
        double[] misses = ranked[0].Misses(runs, output, judges);
        double bestAlone = Candidate.Rms(misses);
        Parts = [(ranked[0], 1)];
        foreach (Candidate other in ranked.Skip(1))
        {
            double[] change = Vectors.Subtract(other.Misses(runs, output, judges), misses);
            double length = Vectors.Norm(change);
            double weight = Math.Clamp(
                -Vectors.Dot(misses, Vectors.Scale(1 / length, change)) / length,
                0,
                GreatestWeight
            );
            double[] mixed = Vectors.Add(misses, weight, change);
            if (Vectors.Norm(mixed) < (1 - LeastGain) * Vectors.Norm(misses))
            {
                misses = mixed;
                Parts = [.. Parts.Select(part => (part.Candidate, (1 - weight) * part.Weight)), (other, weight)];
            }
        }

        Candidate leader = ranked[0];
        double gain = bestAlone > 0 ? Candidate.Rms(misses) / bestAlone : 1;
        ExpectedError = gain * (leader.Predictor.ExpectedErrors?[output] ?? leader.Error(runs, output));
    }

    /// <summary>The candidates and their weights, the best first.</summary>
    public List<(Candidate Candidate, double Weight)> Parts { get; }

    public double ExpectedError { get; }

    public string Description =>
        Parts.Count == 1
            ? Parts[0].Candidate.Description
            : string.Join(
                " + ",
                Parts.Select(part => Invariant($"{100 * part.Weight:0}% {part.Candidate.Description}"))
            );

    /// <summary>For each row, what the blend predicts without it, or NaN.</summary>
    public double[] LeftOut()
    {
        double[] leftOut = new double[_runs.Points.Count];
        Parts.ForEach(part => Vectors.AddTo(leftOut, part.Weight, part.Candidate.LeftOut[_output]));
        return leftOut;
    }

    public BlendOutput ToBlend()
    {
        List<BlendMember> members = [];
        double spread = 0;
        double noise = 0;
        foreach ((Candidate candidate, double weight) in Parts)
        {
            BlendOutput own = candidate.AsBlend(_runs, _output);
            members.AddRange(own.Members.Select(member => member with { Weight = weight * member.Weight }));
            spread += weight * own.Spread;
            noise = Math.Max(noise, own.Noise);
        }

        return new BlendOutput([.. members.OrderByDescending(member => member.Weight)])
        {
            Spread = spread,
            Noise = noise,
        };
    }
}
