using System.Reflection;
using System.Runtime.CompilerServices;
using System.Xml.Linq;
using Microsoft.Extensions.DependencyInjection;
using Moq;

namespace PluginSparse.Tests.Host;

public class CompositionTests
{
    [Fact]
    public void References_point_one_way_and_the_solution_lists_every_project()
    {
        string[] layers = ["Abstractions", "Core", "Host", "Library", "Conformance", "Cli"];
        string solution = File.ReadAllText(Path.Combine(Installed.Repository, "PluginSparse.slnx"));
        foreach (
            string project in ((string[])["src", "plugins"]).SelectMany(folder =>
                Directory.GetFiles(Path.Combine(Installed.Repository, folder), "*.csproj", SearchOption.AllDirectories)
            )
        )
        {
            int Layer(string path) => Array.IndexOf(layers, Path.GetFileNameWithoutExtension(path).Split('.')[1]);
            Assert.All(XDocument.Load(project).Descendants("ProjectReference"), reference =>
                Assert.InRange(Layer(reference.Attribute("Include")!.Value), 0, Layer(project) - 1)
            );
            Assert.Contains(Path.GetFileName(project), solution);
        }

        Assert.All(Installed.Services.GetRequiredService<PluginSparse.Host.Plugins.PartCatalog>().Parts, part =>
            Assert.Empty(
                part.Type.Assembly.GetReferencedAssemblies()
                    .Select(name => name.Name!)
                    .Where(name => name.StartsWith("PluginSparse", StringComparison.OrdinalIgnoreCase))
                    .Except(["PluginSparse.Abstractions", "PluginSparse.Core"])
            )
        );
    }

    [Fact]
    public void No_built_in_plugin_sees_more_than_a_third_party_does()
    {
        var catalog = Installed.Services.GetRequiredService<PluginSparse.Host.Plugins.PartCatalog>();
        string[] plugins = [.. catalog.Parts.Select(part => part.Type.Assembly.GetName().Name!)];
        Assembly[] shared = [typeof(IBasis).Assembly, typeof(PluginSparse.Kernel.SplineSum).Assembly];
        IEnumerable<string> friends = shared
            .SelectMany(assembly => assembly.GetCustomAttributes<InternalsVisibleToAttribute>())
            .Select(friend => friend.AssemblyName);

        Assert.NotEmpty(plugins);
        Assert.Empty(friends.Intersect(plugins));
    }

    [Fact]
    public async Task A_program_can_register_a_part_with_options_of_its_own()
    {
        await using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse()
            .AddPart<Probe>()
            .BuildServiceProvider();
        StudyResult result = await services
            .GetRequiredService<StudyRunner>()
            .RunAsync(
                Installed
                    .Cube(1, 0, 10)
                    .Minimize("x1")
                    .Budget(9)
                    .With("search.method=direct", "optimizer.name=probe", "optimizer.guess_at=0.25")
            );
        Assert.Equal((2.5, "converged"), (result.Best!.Objective, result.StopReason));
    }

    [Fact]
    public async Task A_keyed_service_replaces_a_built_in_part_and_results_do_not_depend_on_the_order_in_which_runs_end()
    {
        async Task<IEnumerable<double>> RunAsync(Func<IEnumerable<RunRequest>, IEnumerable<RunRequest>> order)
        {
            var executor = new Mock<IExecutor>();
            executor
                .Setup(mock =>
                    mock.ExecuteAsync(
                        It.IsAny<IReadOnlyList<RunRequest>>(),
                        It.IsAny<Action<RunOutcome>>(),
                        It.IsAny<CancellationToken>()
                    )
                )
                .Callback(
                    (IReadOnlyList<RunRequest> runs, Action<RunOutcome> report, CancellationToken _) =>
                        order(runs)
                            .ToList()
                            .ForEach(run =>
                                report(RunOutcome.Success(run.Id, [Math.Sin(5 * run.Point[0]) + run.Point[1]]))
                            )
                )
                .Returns(Task.CompletedTask);
            await using ServiceProvider services = new ServiceCollection()
                .AddKeyedSingleton("local", executor.Object)
                .AddPluginSparse()
                .BuildServiceProvider();
            StudyResult result = await services
                .GetRequiredService<StudyRunner>()
                .RunAsync(
                    Installed
                        .Cube(2)
                        .Minimize("f")
                        .Budget(60)
                        .With("simulator={ command = ['none', '{x1}', '{x2}'], outputs = ['f'], parallel = 4 }")
                );
            Assert.Equal(60, result.Evaluations.Count);
            return result.Evaluations.SelectMany(run => run.Point);
        }

        Assert.Equal(await RunAsync(runs => runs), await RunAsync(runs => runs.Reverse()));
    }

    internal sealed record ProbeOptions : PartOptions
    {
        public double GuessAt { get; init; }
    }

    [ExportPart(typeof(IOptimizer), "probe", "Tries one point.")]
    internal sealed class Probe(ProbeOptions options) : IOptimizer
    {
        public OptimizerTraits Traits { get; } = new();

        public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
        {
            await run.EvaluateAsync([options.GuessAt]);
            return StopReason.Converged;
        }
    }
}
