using System.Text.RegularExpressions;

namespace PluginSparse.Executors.Slurm;

internal enum Verdict
{
    Accepted,

    /// <summary>The controller did not answer, so it may have taken the job or not.</summary>
    Unknown,

    /// <summary>The user or the cluster has as many jobs as are allowed.</summary>
    TooMany,

    /// <summary>A limit was passed that Slurm does not name. It may be the one on jobs.</summary>
    OverSomeLimit,

    /// <summary>The array has more tasks than the cluster allows.</summary>
    TooLarge,

    Refused,
}

/// <summary>What came of a call of <c>sbatch</c>. The phrases are those of Slurm's slurm_errno.c and job reasons.</summary>
/// <param name="Verdict">Whether the job is in the queue.</param>
/// <param name="Job">Its number as <c>--parsable</c> prints it, 123 or 123;cluster; null if none was printed.</param>
/// <param name="Message">Slurm's own words.</param>
internal sealed partial record Submission(Verdict Verdict, string? Job, string Message)
{
    [GeneratedRegex(@"^\d+(;\S+)?(?=\s*$)", RegexOptions.Multiline)]
    private static partial Regex JobNumber { get; }

    [GeneratedRegex(
        "Socket timed out|Unable to contact slurm controller|Zero Bytes were transmitted|standby mode"
            + @"|Communication \w+ failure|Unexpected (message received|missing socket)"
            + "|Connection (refused|reset|timed out)|Transport endpoint|"
            + SlurmCommand.NoAnswer
    )]
    private static partial Regex LostContact { get; }

    [GeneratedRegex("(Max|Grp)Submit|Resource temporarily unavailable|job queue full|temporarily disabled")]
    private static partial Regex FullQueue { get; }

    [GeneratedRegex(@"\b(QOS|Assoc)(Max|Min|Grp)")]
    private static partial Regex NamedLimit { get; }

    public static Submission Of(Reply reply)
    {
        Match number = JobNumber.Match(reply.Output);
        string? job = reply.Succeeded && number.Success ? number.Value : null;
        return new Submission(reply.Succeeded ? Verdict.Accepted : Judge(reply.Errors), job, reply.Errors);
    }

    private static Verdict Judge(string errors)
    {
        if (LostContact.IsMatch(errors))
        {
            return Verdict.Unknown;
        }

        if (FullQueue.IsMatch(errors))
        {
            return Verdict.TooMany;
        }

        if (errors.Contains("job submit limit", StringComparison.Ordinal) && !NamedLimit.IsMatch(errors))
        {
            return Verdict.OverSomeLimit;
        }

        bool isTooLarge = errors.Contains("Invalid job array specification", StringComparison.Ordinal);
        return isTooLarge ? Verdict.TooLarge : Verdict.Refused;
    }
}
