namespace PluginSparse.Executors.Slurm;

/// <summary>The shell scripts of a job. Every word of the user's goes in quoted, except the lines of <c>setup</c>.</summary>
internal static class JobScript
{
    public const string TimedOut = "timeout";

    /// <summary>The script of an array, whose tasks each run the script of one run.</summary>
    public static string ForArray(IEnumerable<string> scripts, IEnumerable<string> setup) =>
        $"""
            #!/bin/bash
            {string.Join('\n', setup)}
            case $SLURM_ARRAY_TASK_ID in
            {string.Join('\n', scripts.Select((script, k) => Invariant($"  {k}) exec /bin/sh {Quoted(script)} ;;")))}
            esac

            """;

    /// <summary>The script of one run. Its last step names the exit code in a file, which is how the run is seen to have ended.</summary>
    public static string ForRun(IReadOnlyList<string> command, Simulator simulator, string folder, string exitFile)
    {
        double? seconds = simulator.Timeout?.TotalSeconds;
        return Invariant(
            $"""
            export PLUGINSPARSE_RUN_DIR={Quoted(folder)}
            cd {Quoted(simulator.WorkingFolder)} || exit 1
            began=$(date +%s)
            {(seconds is null ? "" : Invariant($"timeout --signal=KILL {seconds} "))}{string.Join(
                ' ',
                command.Select(Quoted)
            )} </dev/null >"$PLUGINSPARSE_RUN_DIR/stdout.txt" 2>"$PLUGINSPARSE_RUN_DIR/stderr.txt"
            code=$?
            {(
                seconds is null
                    ? ""
                    : Invariant(
                        $"if [ $code = 137 ] && [ $(($(date +%s) - began)) -ge {(long)seconds} ]; then code={TimedOut}; fi"
                    )
            )}
            echo $code >{Quoted(exitFile + ".tmp")} && mv {Quoted(exitFile + ".tmp")} {Quoted(exitFile)}

            """
        );
    }

    private static string Quoted(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
