namespace PluginSparse.Tests.Fixtures;

/// <summary>A study whose simulator is a shell script. It logs each start, does what the test adds, and prints a bowl.</summary>
internal static class ShellStudy
{
    public static void WriteShellStudy(this Workspace workspace, string lines = "", int budget = 40)
    {
        Installed.Program("sh");
        workspace.Write(
            "sim.sh",
            $$"""
            x=$1; y=$2
            holds() { awk -v x="$x" -v y="$y" "BEGIN { exit !($1) }"; }
            echo "$x $y" >> calls.log
            {{lines}}
            LC_ALL=C awk -v x="$x" -v y="$y" 'BEGIN { printf "f = %.17g\n", (x - 0.6)^2 + (y - 0.7)^2 + 0.5 * (x - 0.6)^4 }'
            """
        );
        workspace.Write(
            "s.toml",
            $$"""
            minimize = "f"
            budget = {{budget}}
            [parameters]
            x = { lower = 0, upper = 1 }
            y = { lower = 0, upper = 1 }
            [simulator]
            command = ["sh", "sim.sh", "{x}", "{y}", "{run_dir}"]
            outputs = ["f"]
            parallel = 2
            """
        );
    }

    /// <summary>Whether any process whose number a script wrote to pids.log still runs.</summary>
    public static bool HasSurvivors(this Workspace workspace) =>
        workspace
            .Lines("pids.log")
            .Any(id =>
            {
                try
                {
                    return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
                }
                catch (IOException)
                {
                    return false;
                }
            });
}
