namespace PluginSparse.Surrogates.Auto;

/// <summary>Makes one predictor of the candidates, which says what was chosen.</summary>
internal static class Verdict
{
    public static IPredictor Of(List<Candidate> candidates, RunTable runs)
    {
        // A predictor of a class that is not known here can only be taken whole.
        Candidate[] blendable = [.. candidates.Where(candidate => candidate.CanBlend)];
        List<Candidate> finalists = [.. candidates.Where(candidate => !candidate.CanBlend)];
        if (blendable.Length > 0)
        {
            IPredictor blend = Blended(blendable, runs);
            finalists.Insert(0, new Candidate(AutoSurrogate.Name, blend, blend.LeftOut!));
        }

        Candidate winner = finalists.Count == 1 ? finalists[0] : Best(finalists, runs);
        return winner.CanBlend
            ? winner.Predictor
            : new ForeignPredictor(winner.Name, winner.Predictor) { LeftOut = winner.LeftOut };
    }

    // By the geometric mean of the errors of all outputs.
    private static Candidate Best(List<Candidate> finalists, RunTable runs)
    {
        int[][] judges = [.. runs.Outputs.Select((_, output) => Candidate.Judges(runs, output, finalists))];
        double LogError(Candidate candidate, int output) =>
            Math.Log(Candidate.Rms(candidate.Misses(runs, output, judges[output])) + double.Epsilon);
        return finalists.MinBy(candidate =>
            Enumerable.Range(0, judges.Length).Sum(output => LogError(candidate, output))
        )!;
    }

    private static IPredictor Blended(Candidate[] candidates, RunTable runs)
    {
        Mixture[] mixtures = [.. runs.Outputs.Select((_, output) => new Mixture(candidates, runs, output))];
        string description = Describe(mixtures, runs.Outputs);
        double[][] leftOut = Array.ConvertAll(mixtures, mixture => mixture.LeftOut());
        double[] errors = Array.ConvertAll(mixtures, mixture => mixture.ExpectedError);

        // A spline that wins throughout stays a plain spline, which is evaluated and analyzed fastest.
        Candidate[] used = [.. mixtures.SelectMany(mixture => mixture.Parts).Select(part => part.Candidate).Distinct()];
        if (used is [{ Predictor: SplinePredictor spline }])
        {
            return new SplinePredictor(new Fit(spline.Interpolant, spline.Sum, Residual: 0))
            {
                Description = description,
                LeftOut = leftOut,
                ExpectedErrors = errors,
            };
        }

        return new Blend(Array.ConvertAll(mixtures, mixture => mixture.ToBlend()))
        {
            Description = description,
            LeftOut = leftOut,
            ExpectedErrors = errors,
        };
    }

    private static string Describe(Mixture[] mixtures, IReadOnlyList<string> outputs)
    {
        IGrouping<string, string>[] choices =
        [
            .. outputs.Zip(mixtures).GroupBy(pair => pair.Second.Description, pair => pair.First),
        ];
        return choices.Length == 1
            ? choices[0].Key
            : string.Join("; ", choices.Select(choice => $"{string.Join(", ", choice)}: {choice.Key}"));
    }
}
