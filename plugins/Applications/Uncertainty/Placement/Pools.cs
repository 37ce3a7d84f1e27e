using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The kinds of places in which a run can help, at one design.</summary>
internal static class Pools
{
    private const int Size = 300;

    /// <summary>Where the probability is, and the outputs are least known. This serves means and spreads.</summary>
    public static Pool Bulk(Sampler sampler)
    {
        // A spread depends on the tails more than their probability says.
        const double Width = 1.2;
        double[][] draws = sampler.Draws.Any(Size, sampler.Random);
        double[][] points = sampler.Points(Array.ConvertAll(draws, draw => Vectors.Scale(Width, draw)));
        return new Pool(WhereRunsSucceed(sampler, points), Ignorance);
    }

    /// <summary>Where probability lies that may be on either side of an event's edge.</summary>
    public static Pool Edge(Sampler sampler, StudyFormula margin, EventSample sample)
    {
        double Appeal(int k) => sample.IsUnknown(k) ? 0 : sample.Margins.ChanceOfOtherSign(k);
        double[] Worth(StandIn standIn, double[][] points)
        {
            Estimates margins = standIn.Estimate(margin, points);
            return [.. points.Select((_, k) => margins.Doubt(k) * margins.ChanceOfOtherSign(k))];
        }

        return new Pool(sampler.Points(sample.Cloud.Pick(Size, Appeal, sampler.Random)), Worth);
    }

    /// <summary>
    /// Far from all runs, a little beyond the distance at which a region would be as likely as the event. A stand-in
    /// cannot doubt what no run has hinted at, so this does not ask for its doubt.
    /// </summary>
    public static Pool Outskirts(Sampler sampler, StudyFormula margin, double probability)
    {
        const double Nearest = 2;
        const double Farthest = 6;
        double radius = Math.Clamp(1 - Gauss.Quantile(probability), Nearest, Farthest);
        double[][] draws = sampler.Draws.Any(Size, sampler.Random);
        double[] Outward(double[] draw)
        {
            const double Depth = 0.3;
            return Vectors.Scale(radius * (1 - (Depth * sampler.Random.NextDouble())) / Vectors.Norm(draw), draw);
        }

        double[][] points = WhereRunsSucceed(sampler, sampler.Points(Array.ConvertAll(draws, Outward)));
        double[] margins = sampler.StandIn.Values(margin, points);
        return new Pool([.. points.Where((_, k) => margins[k] >= 0)], Solitude);
    }

    /// <summary>Where runs may fail, which a success would put out of doubt.</summary>
    public static Pool Failing(Sampler sampler, EventSample sample) =>
        new(sampler.Points(sample.Cloud.Pick(Size, k => sample.MayFail[k] ? 1 : 0, sampler.Random)), Relief);

    /// <summary>The doubt about the measured outputs, each as a share of its spread over the points.</summary>
    public static double[] Ignorance(StandIn standIn, double[][] points)
    {
        StudyUncertainty study = standIn.Study.Uncertainty!;
        Forecast forecast = standIn.At(points, withDoubt: true);
        double[] worth = new double[points.Length];
        foreach ((int measured, int output) in study.Measured.Index())
        {
            double spread = Moments.Of(forecast.Values(study.Outputs[output])).Sd;
            for (int k = 0; k < points.Length && spread > 0; k++)
            {
                worth[k] = double.Hypot(worth[k], forecast.Deviation(k, measured) / spread);
            }
        }

        return worth.Any(own => own > 0) ? worth : Solitude(standIn, points);
    }

    public static double[][] WhereRunsSucceed(Sampler sampler, double[][] points)
    {
        bool[] fails = sampler.StandIn.Fails(points);
        return [.. points.Where((_, k) => !fails[k])];
    }

    private static double[] Solitude(StandIn standIn, double[][] points) =>
        Array.ConvertAll(points, point => standIn.Map.ToGood(standIn.Study.Space.ToUnit(point)));

    private static double[] Relief(StandIn standIn, double[][] points) =>
        standIn.Map.Reliefs(Array.ConvertAll(points, point => standIn.Study.Space.ToUnit(point)));
}
