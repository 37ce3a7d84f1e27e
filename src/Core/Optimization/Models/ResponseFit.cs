namespace PluginSparse.Optimization.Models;

/// <summary>One way to model a response: a stencil, with its prior, and a warp of the values.</summary>
internal readonly record struct ResponseFit(Stencil Stencil, ValueWarp Warp)
{
    // With fewer points than this beyond those that fix the slopes, any prior and any warp fits.
    private const int LeastFreedom = 3;

    // A warp has to raise the logarithm of the likelihood by this much, and by so much more for each point.
    private const double WarpEvidence = 2.5;
    private const double WarpEvidencePerPoint = 0.1;

    /// <summary>The usual stencil, and after it those with other priors if the points can tell them apart.</summary>
    public static Stencil[] Rivals(Stencil usual) =>
        usual.Freedom < LeastFreedom
            ? [usual]
            : [usual, usual.With(StencilPrior.Quadratic), usual.With(StencilPrior.Rough)];

    /// <summary>The way under which differences from the value at the centre are most likely.</summary>
    public static ResponseFit MostLikely(Stencil[] rivals, double[] differences, bool mayWarp)
    {
        IEnumerable<ValueWarp> warps = mayWarp && rivals.Length > 1 ? ValueWarp.Candidates(differences) : [];
        var best = new ResponseFit(rivals[0], ValueWarp.None);
        double highest = double.NegativeInfinity;
        foreach (ValueWarp warp in warps.Prepend(ValueWarp.None))
        {
            double[] warped = Array.ConvertAll(differences, warp.Apply);
            int freedom = rivals[0].Freedom;
            double evidence = warp == ValueWarp.None ? 0 : WarpEvidence + (WarpEvidencePerPoint * freedom);
            double jacobian = freedom * differences.Sum(warp.LogSlope) / differences.Length;
            foreach (Stencil stencil in rivals)
            {
                double likelihood = stencil.LogLikelihood(warped) + jacobian - evidence;
                if (likelihood > highest)
                {
                    best = new ResponseFit(stencil, warp);
                    highest = likelihood;
                }
            }
        }

        return best;
    }
}
