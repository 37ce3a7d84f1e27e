namespace PluginSparse.Host.Scheduling;

/// <summary>Why the loop stopped.</summary>
internal enum LoopEnd
{
    BudgetSpent,

    /// <summary>The search proposed no further point.</summary>
    Exhausted,

    /// <summary>A feasible run is as good as <c>stop.target</c>.</summary>
    Target,

    /// <summary><c>stop.stall</c> runs brought no gain that matters.</summary>
    Stall,

    /// <summary><c>stop.hours</c> have passed.</summary>
    Hours,

    /// <summary>Runs are due that the user has to make.</summary>
    Waiting,

    /// <summary>The journal holds runs that this course does not ask for, so the application has to start over.</summary>
    Diverged,

    Interrupted,

    /// <summary>No run can succeed until the user mends something.</summary>
    SimulatorFailed,
}

internal static class LoopEnds
{
    /// <summary>Whether the application's attempt is over, with no result.</summary>
    public static bool IsSuspension(this LoopEnd end) =>
        end is LoopEnd.Waiting or LoopEnd.Diverged or LoopEnd.Interrupted or LoopEnd.SimulatorFailed;

    /// <summary>The words for <c>stop_reason</c>.</summary>
    public static string Reason(this LoopEnd end) =>
        end switch
        {
            LoopEnd.BudgetSpent => "budget spent",
            LoopEnd.Exhausted => "the search found no new point",
            LoopEnd.Target => "target reached",
            LoopEnd.Stall => "stall: the last runs brought no gain",
            LoopEnd.Hours => "the hours are up",
            LoopEnd.Waiting => "runs are due",
            LoopEnd.Diverged => "the study has changed",
            LoopEnd.Interrupted => "interrupted",
            _ => "the simulator failed",
        };
}
