namespace PluginSparse.Surrogates.Kriging;

/// <summary>The values of the runs on a bent scale, and how they change with the bend.</summary>
internal sealed class BentValues
{
    public BentValues(Observations runs, double bend)
    {
        Bend = bend;
        Means = new double[runs.Count];
        MeanChanges = new double[runs.Count];
        double total = 0;
        double totalChange = 0;
        for (int i = 0; i < runs.Count; i++)
        {
            double[] values = runs.Sites[i].Values;
            foreach (double value in values)
            {
                Means[i] += Warps.Apply(bend, value) / values.Length;
                MeanChanges[i] += Warps.Change(bend, value) / values.Length;
            }

            for (int k = 0; values.Length > 1 && k < values.Length; k++)
            {
                double offset = Warps.Apply(bend, values[k]) - Means[i];
                Scatter += offset * offset;
                ScatterChange += 2 * offset * Warps.Change(bend, values[k]);
            }

            Repeats += values.Length - 1;
            total += values.Length * Means[i];
            totalChange += values.Length * MeanChanges[i];
        }

        // The mean takes one run's worth of freedom, so the Jacobian counts one run less too.
        int count = runs.Count + Repeats;
        LogJacobian = (count - 1) * (Math.Log(Warps.FirstSlope(bend)) - (bend * total / count));
        LogJacobianChange = (count - 1) * (Warps.FirstSlopeChange(bend) - ((total + (bend * totalChange)) / count));
    }

    public double Bend { get; }

    /// <summary>The mean at each site.</summary>
    public double[] Means { get; }

    public double[] MeanChanges { get; }

    /// <summary>The number of runs beyond the first at each site.</summary>
    public int Repeats { get; }

    /// <summary>The sum of the runs' squared distances from the means of their sites.</summary>
    public double Scatter { get; }

    public double ScatterChange { get; }

    /// <summary>The logarithm of the factor by which the bend changes the density of the values.</summary>
    public double LogJacobian { get; }

    public double LogJacobianChange { get; }
}
