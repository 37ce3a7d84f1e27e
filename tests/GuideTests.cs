using System.Text.RegularExpressions;

namespace PluginSparse.Tests;

/// <summary>Follows each guide in an empty folder: saves the files that it shows, and types its commands.</summary>
public sealed partial class GuideTests
{
    private static readonly string[] Solvers = ["ccx", "ngspice", "xfoil"];

    private static string Folder => Path.Combine(Installed.Repository, "docs", "guides");

    public static TheoryData<string> Guides =>
        [
            .. Directory
                .GetFiles(Folder, "*.md")
                .Where(guide => Blocks().Matches(File.ReadAllText(guide)).Any(IsCommand))
                .Select(guide => Path.GetFileName(guide)),
        ];

    [SkippableTheory]
    [MemberData(nameof(Guides))]
    public async Task Each_command_of_a_guide_succeeds(string guide)
    {
        string bash = Installed.Program("bash");
        string text = await File.ReadAllTextAsync(Path.Combine(Folder, guide));
        foreach (string solver in Solvers.Where(text.Contains))
        {
            Installed.Program(solver);
        }

        using var workspace = new Workspace();
        string path = Environment.GetEnvironmentVariable("PATH")!;
        workspace.Variables["PATH"] = Path.GetDirectoryName(Workspace.Tool) + Path.PathSeparator + path;
        workspace.Variables["EXAMPLES"] = Path.Combine(Installed.Repository, "examples");

        // One script, so that a change of folder holds for the blocks after it.
        string script = string.Concat(Blocks().Matches(text).Select(AsScript));
        (await workspace.ExecuteAsync(bash, "-e", "-o", "pipefail", "-c", script)).Succeeded();
    }

    private static bool IsCommand(Match block) => block.Groups["language"].Value == "sh" && !IsFile(block);

    private static bool IsFile(Match block) => block.Groups["file"].Success;

    private static string AsScript(Match block)
    {
        string body = block.Groups["body"].Value;
        if (IsFile(block))
        {
            string file = block.Groups["file"].Value;
            return $"mkdir -p \"$(dirname '{file}')\"\ncat >'{file}' <<'END_OF_FILE'\n{body}END_OF_FILE\n";
        }

        return IsCommand(block) ? body : "";
    }

    [GeneratedRegex(
        """^```(?<language>\w*)( title="(?<file>[^"]+)")?\n(?<body>.*?)^```$""",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Blocks();
}
