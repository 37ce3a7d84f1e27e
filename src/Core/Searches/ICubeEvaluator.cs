namespace PluginSparse.Searches;

/// <summary>The way to runs for a procedure that works in the unit cube, as <see cref="IEvaluator"/> is in the user's units.</summary>
public interface ICubeEvaluator
{
    /// <summary>The finished runs, in a fixed order. The list only grows.</summary>
    IReadOnlyList<Observation> History { get; }

    /// <summary>How many more runs the budget covers.</summary>
    int Remaining { get; }

    /// <summary>How many points a batch needs to keep the workers busy.</summary>
    int Parallel { get; }

    /// <summary>The finished run that a point stands for, or null.</summary>
    Observation? Find(double[] point);

    /// <summary>
    /// Gives the run at each point, and pays only for those that have none. If the budget does not reach, the answer
    /// ends before the first point that it does not cover.
    /// </summary>
    ValueTask<IReadOnlyList<Observation>> EvaluateAsync(IReadOnlyList<double[]> points);
}
