namespace PluginSparse.Applications.Fuzzy;

/// <summary>What the simulator has said about an end.</summary>
internal enum Check
{
    /// <summary>The point where the surrogate expects it was not run.</summary>
    NotRun,

    /// <summary>It was, and no run that looked for a better one met failing runs.</summary>
    Confirmed,

    /// <summary>Runs fail where it is expected.</summary>
    Blocked,
}

/// <summary>The least or the greatest value of the output in one cut. Both are minima of sign · output.</summary>
internal sealed class CutEnd(int cut, int sign, Box box, Sample expected)
{
    /// <summary>The number of the cut, from the widest.</summary>
    public int Cut => cut;

    /// <summary>1 for the lower end, -1 for the upper.</summary>
    public int Sign => sign;

    /// <summary>The cut, in the unit cube.</summary>
    public Box Box => box;

    /// <summary>The minimum of sign · surrogate in the cut.</summary>
    public Sample Expected => expected;

    /// <summary>The most extreme run in the cut; null if none succeeded.</summary>
    public Evaluation? Run { get; private set; }

    /// <summary>That run's point in the unit cube or, without one, the expected point.</summary>
    public double[] Point { get; private set; } = expected.Point;

    /// <summary>That run's sign · output.</summary>
    public double Score { get; private set; } = double.PositiveInfinity;

    public Check Check { get; set; }

    /// <summary>Takes note of a run that lies in the cut.</summary>
    public void Consider(Evaluation run, double[] point, double output)
    {
        if (sign * output < Score)
        {
            Run = run;
            Point = point;
            Score = sign * output;
        }
    }
}
