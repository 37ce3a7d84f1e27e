namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// Negative logarithms of priors at some settings. Each adds its gradient and its curvature to the arrays, if given.
/// </summary>
internal readonly struct PriorTerms(double[] settings, double[] centre, double[]? gradient, double[]? hessian)
{
    /// <summary>Settings that scatter normally about a common value, which itself scatters about their centre.</summary>
    public double Normal(int[] indices, double scatter, double commonScatter)
    {
        double precision = 1 / (scatter * scatter);
        double common = commonScatter * commonScatter;
        double pull = common / ((scatter * scatter) + (indices.Length * common));
        double total = 0;
        foreach (int k in indices)
        {
            total += settings[k] - centre[k];
        }

        double penalty = 0;
        foreach (int k in indices)
        {
            double offset = settings[k] - centre[k];
            double slope = precision * (offset - (pull * total));
            penalty += offset * slope / 2;
            AddDerivatives(k, slope, precision);
            for (int other = 0; hessian is not null && other < indices.Length; other++)
            {
                hessian[(k * settings.Length) + indices[other]] -= precision * pull;
            }
        }

        return penalty;
    }

    /// <summary>A setting with Student's distribution. Its curvature is that of the parabola that touches it from above.</summary>
    public double Student(int index, double scatter, double firmness)
    {
        double offset = settings[index] - centre[index];
        double spread = (scatter * scatter) + (offset * offset);
        AddDerivatives(index, firmness * offset / spread, firmness / spread);
        return firmness / 2 * Math.Log(spread / (scatter * scatter));
    }

    private void AddDerivatives(int index, double slope, double curvature)
    {
        gradient?[index] += slope;
        hessian?[index * (settings.Length + 1)] += curvature;
    }
}
