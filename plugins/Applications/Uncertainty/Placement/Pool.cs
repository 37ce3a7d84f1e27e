namespace PluginSparse.Applications.Uncertainty;

/// <summary>Candidates for the next run.</summary>
/// <param name="Points">The user's points.</param>
/// <param name="Worth">What a run at each would be worth, by a stand-in that knows of the runs on their way.</param>
internal sealed record Pool(double[][] Points, Func<StandIn, double[][], double[]> Worth);

/// <summary>Decides what the runs are for.</summary>
internal interface IPlan
{
    /// <summary>The user's points to begin with, without end.</summary>
    IEnumerable<double[]> Opening();

    /// <summary>For this state of knowledge, the pool of each further run, without end.</summary>
    IEnumerable<Pool> Next(StandIn standIn);
}
