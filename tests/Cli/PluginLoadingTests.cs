using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;

namespace PluginSparse.Tests.Cli;

public sealed class PluginLoadingTests : IDisposable
{
    private const string Study = "minimize = '(x - 0.3)^2'\nbudget = 60\n[parameters]\nx = { lower = 0, upper = 1 }\n";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Plugins_get_their_own_dependencies_and_the_hosts_contracts()
    {
        foreach (int version in (int[])[1, 2])
        {
            string library = Compiler.Compile(
                _workspace[$"P{version}/Shared.dll"],
                $"[assembly: System.Reflection.AssemblyVersion(\"{version}.0\")] public static class Shared {{ public static int Number() => {version}; }}"
            );
            Compiler.Compile(
                _workspace[$"P{version}/P{version}.dll"],
                Compiler.BasisSource($"p{version}", "Shared.Number()"),
                library
            );
            File.Copy(typeof(IBasis).Assembly.Location, _workspace[$"P{version}/PluginSparse.Abstractions.dll"]);
        }

        using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse(_workspace.Folder)
            .BuildServiceProvider();
        IPartProvider parts = services.GetRequiredService<IPartProvider>();
        Assert.Equal((1, 2), (parts.Create<IBasis>("p1").Degree, parts.Create<IBasis>("p2").Degree));
    }

    [Fact]
    public void A_plugin_that_ships_the_logging_abstractions_gets_the_hosts_logger()
    {
        string logging = typeof(Microsoft.Extensions.Logging.ILogger).Assembly.Location;
        string source = Compiler
            .BasisSource("talker", "logger is null ? 0 : 3")
            .Replace(
                "class Bumps",
                "class Bumps(Microsoft.Extensions.Logging.ILogger logger)",
                StringComparison.Ordinal
            );
        Compiler.Compile(_workspace["Talker/Talker.dll"], source);
        File.Copy(logging, _workspace["Talker/" + Path.GetFileName(logging)]);

        using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse(_workspace.Folder)
            .BuildServiceProvider();

        Assert.Equal(3, services.GetRequiredService<IPartProvider>().Create<IBasis>("talker").Degree);
    }

    [Fact]
    public async Task Faulty_plugins_get_a_warning_each_and_the_others_work()
    {
        _workspace.Write("extra/Broken/Broken.dll", "not an assembly");
        string gone = Compiler.Compile(
            _workspace["away/Gone.dll"],
            "public static class Gone { public static int Number() => 3; }"
        );
        Compiler.Compile(_workspace["extra/Needy/Needy.dll"], Compiler.BasisSource("needy", "Gone.Number()"), gone);
        string future = Compiler.Compile(
            _workspace["extra/Early/PluginSparse.Abstractions.dll"],
            "[assembly: System.Reflection.AssemblyVersion(\"99.0\")] namespace PluginSparse { public interface INew { } }"
        );
        Compiler.Compile(_workspace["extra/Early/Early.dll"], "public class Early : PluginSparse.INew { }", future);
        Compiler.Compile(_workspace["extra/Good/Good.dll"], Compiler.BasisSource("bumps"));
        _workspace.Write("s.toml", Study + "[basis]\nname = 'bumps'");

        Finished run = await _workspace.RunAsync("run", "s.toml", "--plugins", "extra", "--json");

        Assert.Equal("bumps", (string?)run.Json["surrogate"]!["basis"]);
        Assert.Matches(@"Broken\.dll: .*not a \.NET assembly", run.Errors);
        Assert.Matches(@"Needy\.dll: .*dependency Gone", run.Errors);
        Assert.Matches(@"Early\.dll: .*contract version 99\.0", run.Errors);
    }

    [Fact]
    public async Task Of_two_parts_with_one_name_the_listed_order_decides_and_the_working_folder_is_not_searched()
    {
        Array.ForEach(["flag", "variable", "plugins"], folder =>
            Compiler.Compile(_workspace[$"{folder}/Mine/Mine.dll"], Compiler.BasisSource("hat"))
        );
        _workspace.Variables["PLUGINSPARSE_PLUGINS"] = _workspace["variable"];
        Finished list = await _workspace.RunAsync("plugins", "list", "--json", "--plugins", "flag");
        JsonNode hat = list.Json.AsArray().Single(part => (string?)part!["name"] == "hat")!;
        Assert.Equal(
            ["flag", "variable", "plugins"],
            hat["hides"]!
                .AsArray()
                .Prepend(hat["path"])
                .Select(path => Directory.GetParent((string)path!)!.Parent!.Name)
        );
        Assert.StartsWith(Path.GetDirectoryName(Workspace.Tool), (string?)hat["hides"]![1]);
        Assert.Contains("which hides", list.Errors);
    }

    [Theory]
    [InlineData("Bfgs", "bfgs", "augmented-lagrangian")]
    [InlineData("NelderMead", "nelder-mead", "sqp")]
    public async Task Moving_an_optimizers_folder_removes_that_optimizer_alone(string folder, string name, string other)
    {
        foreach (
            string file in Directory
                .GetFiles(AppContext.BaseDirectory)
                .Concat(
                    Directory.GetFiles(
                        Path.Combine(AppContext.BaseDirectory, "plugins"),
                        "*",
                        SearchOption.AllDirectories
                    )
                )
        )
        {
            string relative = Path.GetRelativePath(AppContext.BaseDirectory, file),
                target =
                    _workspace[
                        (relative.Contains($"Optimizers.{folder}", StringComparison.Ordinal) ? "moved/" : "tool/")
                            + relative
                    ];
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }

        string tool = _workspace["tool/" + Path.GetFileName(Workspace.Tool)];
        _workspace.Write("s.toml", Study);
        IEnumerable<string?> Names(Finished list) => list.Json.AsArray().Select(part => (string?)part!["name"]);
        Assert.Equal(
            [name],
            Names(await _workspace.RunAsync("plugins", "list", "--json"))
                .Except(Names(await _workspace.ExecuteAsync(tool, "plugins", "list", "--json")))
        );
        Assert.Equal(
            2,
            (await _workspace.ExecuteAsync(tool, "run", "s.toml", "--set", $"optimizer.name={name}")).ExitCode
        );
        (await _workspace.ExecuteAsync(tool, "run", "s.toml")).Succeeded();
        (await _workspace.ExecuteAsync(tool, "run", "s.toml", "--set", $"optimizer.name={other}")).Succeeded();
        (
            await _workspace.ExecuteAsync(
                tool,
                "run",
                "s.toml",
                "--set",
                $"optimizer.name={name}",
                "--plugins",
                "moved/plugins"
            )
        ).Succeeded();
    }
}
