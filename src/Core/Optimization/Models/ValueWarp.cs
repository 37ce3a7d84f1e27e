namespace PluginSparse.Optimization.Models;

/// <summary>
/// A monotone map of the rises above the value at the centre, after Box and Cox, that makes them easier to model. A
/// power below 1 tames steep walls, and the power 2 turns a cone into a bowl. Falls are left as they are.
/// </summary>
/// <param name="Power">1 changes nothing, and 0 stands for the logarithm.</param>
/// <param name="Knee">The rise from which on the power is felt.</param>
internal readonly record struct ValueWarp(double Power, double Knee)
{
    // A warp has to raise the logarithm of the likelihood by this much, and by so much more for each point.
    private const double Evidence = 2.5;
    private const double EvidencePerPoint = 0.1;

    // With fewer points than this beyond those that fix the slopes, any warp fits.
    private const int LeastFreedom = 3;

    private static readonly double[] s_powers = [0, 0.5, 2];

    // The knees that are tried, as multiples of the median rise.
    private static readonly double[] s_knees = [0.03, 0.1, 0.3, 1];

    public static ValueWarp None => new(1, 1);

    /// <summary>The warp under which these rises are most likely.</summary>
    public static ValueWarp Choose(Stencil stencil, double[] rises)
    {
        double median = rises.Order().ElementAtOrDefault(rises.Length / 2);
        if (stencil.Freedom < LeastFreedom || median <= 0)
        {
            return None;
        }

        ValueWarp best = None;
        double toBeat = None.LogLikelihood(stencil, rises) + Evidence + (EvidencePerPoint * stencil.Freedom);
        foreach (double power in s_powers)
        {
            foreach (double knee in s_knees)
            {
                var warp = new ValueWarp(power, knee * median);
                double likelihood = warp.LogLikelihood(stencil, rises);
                if (likelihood > toBeat)
                {
                    best = warp;
                    toBeat = likelihood;
                }
            }
        }

        return best;
    }

    public double Apply(double rise)
    {
        if (Power == 1 || rise <= 0)
        {
            return rise;
        }

        double ratio = 1 + (rise / Knee);
        return Knee * (Power == 0 ? Math.Log(ratio) : (Math.Pow(ratio, Power) - 1) / Power);
    }

    public double Undo(double warped)
    {
        if (Power == 1 || warped <= 0)
        {
            return warped;
        }

        double ratio = Power == 0 ? Math.Exp(warped / Knee) : Math.Pow(1 + (Power * warped / Knee), 1 / Power);
        return Knee * (ratio - 1);
    }

    // Up to a constant, with the variance of the process at its best value, and with the warp's Jacobian.
    private double LogLikelihood(Stencil stencil, double[] rises)
    {
        double logSlopes = 0;
        foreach (double rise in rises)
        {
            logSlopes += Power == 1 ? 0 : (Power - 1) * Math.Log(1 + (Math.Max(rise, 0) / Knee));
        }

        return stencil.Freedom
            * ((logSlopes / rises.Length) - Math.Log(stencil.Misfit(Array.ConvertAll(rises, Apply))));
    }
}
