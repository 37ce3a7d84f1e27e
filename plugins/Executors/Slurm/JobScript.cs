using System.Text.RegularExpressions;
using PluginSparse.Simulators;

namespace PluginSparse.Executors.Slurm;

/// <summary>The shell scripts of a job. Every word of the user's goes in quoted, except the lines of <c>setup</c>.</summary>
internal static partial class JobScript
{
    /// <summary>What stands in place of an exit code after a time-out.</summary>
    public const string TimedOut = "timeout";

    /// <summary>What stands there if the command was never reached.</summary>
    public const string SetupFailed = "setup";

    // The seconds between SIGTERM and SIGKILL, as for a local run.
    private const int Grace = 5;

    private const int MostListedFiles = 1000;

    // A failing line ends the job, but not one inside a file that setup sources: those are not written for set -e.
    private const string WatchSetup = $$"""
        trap 'echo {{SetupFailed}} >"${pluginsparse_run%.sh}.exit"' EXIT
        trap 'trap - EXIT; exit 143' TERM
        trap 'if [ ${#BASH_SOURCE[@]} -le 1 ]; then echo "failed: $BASH_COMMAND" >&2; exit 1; fi' ERR
        """;

    // These tools are shell functions, which the files of a login define. Those may also reset PATH.
    private const string LogIn = """
        pluginsparse_path=$PATH
        [ -r /etc/profile ] && . /etc/profile
        for pluginsparse_file in ~/.bash_profile ~/.bash_login ~/.profile; do
          if [ -r "$pluginsparse_file" ]; then . "$pluginsparse_file"; break; fi
        done
        if ! type module >/dev/null 2>&1 && [ -r "$MODULESHOME/init/bash" ]; then . "$MODULESHOME/init/bash"; fi
        export PATH=$pluginsparse_path:$PATH
        """;

    [GeneratedRegex(@"(?<=^|[\s;&|(])(module|ml|spack|conda)(?=\s)")]
    private static partial Regex ShellFunctions { get; }

    /// <summary>The script of an array, whose tasks each run the script of one run.</summary>
    public static string ForArray(IEnumerable<string> scripts, IEnumerable<string> setup)
    {
        string[] lines = string.Join('\n', setup).Split('\n');

        // sbatch reads #SBATCH lines only above the first command.
        string[] comments = [.. lines.TakeWhile(line => line.TrimStart() is "" or ['#', ..])];
        IEnumerable<string> cases = scripts.Select(
            (script, k) => Invariant($"  {k}) pluginsparse_run={Quoted(script)} ;;")
        );
        return $"""
            #!/bin/bash
            {string.Join('\n', comments)}
            case $SLURM_ARRAY_TASK_ID in
            {string.Join('\n', cases)}
            esac
            if [ ! -r "$pluginsparse_run" ]; then echo "$pluginsparse_run is not there" >&2; exit 1; fi
            {Setup(string.Join('\n', lines[comments.Length..]))}
            exec /bin/bash "$pluginsparse_run"

            """;
    }

    /// <summary>
    /// The script of one run. Its last step writes a file with the exit code, which is how the run is seen to have ended,
    /// and with the sizes of its files, which show whether a shared disk has delivered them whole.
    /// </summary>
    public static string ForRun(RunFiles files, TimeSpan? timeout, string folder, string exitFile)
    {
        string command =
            string.Join(' ', files.BareCommand.Select(Quoted))
            + $" <{Quoted(files.StandardInput ?? "/dev/null")}"
            + " >\"$PLUGINSPARSE_RUN_DIR/stdout.txt\" 2>\"$PLUGINSPARSE_RUN_DIR/stderr.txt\"";
        string draft = Quoted(exitFile + ".tmp");
        return $$"""
            export PLUGINSPARSE_RUN_DIR={{Quoted(folder)}}
            cd {{Quoted(files.WorkingFolder)}} || exit 1
            {{(timeout is { } limit ? Limited(command, limit.TotalSeconds) : $"(exec {command})\ncode=$?")}}
            {
              echo $code
              find "$PLUGINSPARSE_RUN_DIR" -type f ! -name '*.tmp' ! -name 'slurm-ticket.txt' ! -name '*.exit' \
                -printf '%s %P\n' 2>/dev/null | head -n {{MostListedFiles}}
            } >{{draft}}
            mv {{draft}} {{Quoted(exitFile)}}

            """;
    }

    private static string Setup(string lines)
    {
        if (lines.Length == 0)
        {
            return "";
        }

        string[] functions = [.. ShellFunctions.Matches(lines).Select(match => match.Value).Distinct()];
        string areDefined = functions.Length == 0 ? "true" : $"declare -F {string.Join(' ', functions)} >/dev/null";
        return $"""
            if ! {areDefined}; then
            {LogIn}
            fi
            {WatchSetup}
            {lines}
            trap - EXIT TERM ERR
            """;
    }

    // timeout(1) leads a process group and signals all of it, but waits only for the command itself.
    // It exits with 124 after its SIGTERM, and with 137 after its SIGKILL.
    private static string Limited(string command, double seconds) =>
        Invariant(
            $"""
            began=$(date +%s)
            timeout --kill-after={Grace} {seconds} {command} &
            group=$!
            wait $group
            code=$?
            if [[ $code = 124 || $code = 137 ]] && (($(date +%s) - began >= {(long)seconds})); then
              code={TimedOut}
              for _ in $(seq {Grace}); do kill -0 -- -$group 2>/dev/null && sleep 1; done
              kill -KILL -- -$group 2>/dev/null
            fi
            """
        );

    private static string Quoted(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
