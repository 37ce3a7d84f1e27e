using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Distributions;
using PluginSparse.Host.Formulas;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Simulators;
using PluginSparse.Host.Studies;

namespace PluginSparse.Tests;

public class DocumentationTests
{
    private const string Marker = "<!-- generated -->\n";

    public static TheoryData<string> Pages =>
        [
            "README.md",
            .. Directory
                .GetFiles(Path.Combine(Installed.Repository, "docs"), "*.md", SearchOption.AllDirectories)
                .Select(page => Path.GetRelativePath(Installed.Repository, page)),
        ];

    [Fact]
    public void The_study_reference_is_that_of_the_code() =>
        AssertGenerated(
            "study-reference.md",
            $"""
            The functions are {string.Join(
                ", ",
                Functions.OfOne.Keys.Concat(Functions.OfTwo.Keys).Select(name => $"`{name}`")
            )}.

            ## At the top
            {Table(OptionsBinder.Describe(typeof(StudyKeys)))}
            ## Of each parameter
            {Table(OptionsBinder.Describe(typeof(ParameterKeys)))}
            ## Of a parameter with a distribution
            {Table(OptionsBinder.Describe(typeof(DistributionKeys)))}
            ## Below `[simulator]`
            {Table(OptionsBinder.Describe(typeof(SimulatorKeys)))}
            ## Below `[stop]`
            {Table(OptionsBinder.Describe(typeof(StopKeys)))}
            """
        );

    [Fact]
    public void The_plugin_reference_is_that_of_the_code()
    {
        var text = new StringBuilder();
        foreach (
            var kind in Installed.Services.GetRequiredService<PartCatalog>().InUse().GroupBy(part => part.Kind.Name)
        )
        {
            text.Append(
                Invariant(
                    $"\n## {char.ToUpperInvariant(kind.Key[0])}{kind.Key[1..]}\n\n| Name | Is |\n|---|---|\n{string.Concat(kind.Select(part => $"| `{part.Name}` | {part.Description} |\n"))}"
                )
            );
            var options = kind.SelectMany(part =>
                    part.Options()
                        .Select(entry =>
                            (part.Name, Row: Row(entry.Option with { Name = $"{entry.Table}.{entry.Option.Name}" }))
                        )
                )
                .GroupBy(entry => entry.Row);
            text.Append("\n| Of | Key | Type | Default | Meaning |\n|---|---|---|---|---|\n");
            text.AppendJoin(
                "",
                options.Select(option =>
                    $"| {(option.Count() > 12 ? "most" : string.Join(", ", option.Select(entry => $"`{entry.Name}`")))} {option.Key}"
                )
            );
        }

        AssertGenerated("plugin-reference.md", text.ToString());
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task Links_lead_somewhere_and_studies_are_valid(string page)
    {
        string path = Path.Combine(Installed.Repository, page),
            text = await File.ReadAllTextAsync(path);
        Assert.All(Regex.Matches(text, @"\]\((?!https:|#)([^)#]+)"), link =>
            Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(path)!, link.Groups[1].Value)), link.Value)
        );
        using var workspace = new Workspace();
        workspace.Write("wing.inp", "{ribs}");
        foreach (
            string toml in Regex
                .Matches(text, "```toml\n(.*?)```", RegexOptions.Singleline)
                .Select(block => block.Groups[1].Value)
        )
        {
            var study = StudyDefinition.Load(workspace.Write("s.toml", toml));
            if (toml.Contains("[outputs]", StringComparison.Ordinal))
            {
                Assert.Equal(StudyStatus.Finished, (await study.RunAsync()).Status);
            }
            else if (study.Root.Find("parameters") is not null || study.Root.Find("application") is not null)
            {
                Installed.Services.GetRequiredService<StudyRunner>().Open(study, null).Dispose();
            }
        }
    }

    private static string Row(OptionInfo option) =>
        $"| `{option.Name}` | {option.Type} | {(option.Default is null ? "" : $"`{JsonSerializer.Serialize(option.Default)}`")} | {option.Description.Replace("|", "\\|", StringComparison.Ordinal)} |\n";

    private static string Table(IEnumerable<OptionInfo> options) =>
        "\n| Key | Type | Default | Meaning |\n|---|---|---|---|\n" + string.Concat(options.Select(Row));

    private static void AssertGenerated(string page, string generated)
    {
        string path = Path.Combine(Installed.Repository, "docs", page),
            wanted = $"{File.ReadAllText(path).Split(Marker)[0]}{Marker}\n{generated.Trim()}\n";
        if (Environment.GetEnvironmentVariable("PLUGINSPARSE_TEST_UPDATE") is not null)
        {
            File.WriteAllText(path, wanted);
        }

        Assert.Equal(wanted, File.ReadAllText(path));
    }
}
