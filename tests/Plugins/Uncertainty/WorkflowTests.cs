using MathNet.Numerics.Distributions;
using static PluginSparse.Tests.Plugins.Uncertainty.Uncertain;

namespace PluginSparse.Tests.Plugins.Uncertainty;

public class WorkflowTests
{
    private const string Study = """
        budget = 16
        parameters.a = { distribution = "normal", mean = 10, sd = 1 }
        parameters.b = { distribution = "normal", mean = 4, sd = 1 }
        uncertainty.events = ["f < 0"]

        """;

    private static readonly double s_probability = Below(-6 / Math.Sqrt(2));

    [Fact]
    public async Task An_interrupted_study_resumes_to_the_same_runs_and_another_question_needs_no_new_one()
    {
        using var workspace = new Workspace();
        using var interruption = new CancellationTokenSource();
        int calls = 0;
        StudyDefinition Counted(params string[] settings) =>
            Installed
                .Study(Study, settings)
                .Function(["f"], async (point, _) =>
                {
                    if (++calls == 11)
                    {
                        await interruption.CancelAsync();
                    }

                    return [point["a"] - point["b"]];
                });

        Assert.Equal(StudyStatus.Interrupted, (await Counted().RunAsync(workspace["r"], interruption.Token)).Status);
        StudyResult resumed = await Counted().RunAsync(workspace["r"]);
        StudyResult straight = await Counted().RunAsync();
        StudyResult changed = await Counted("parameters.b.sd=1.2").RunAsync(workspace["r"]);

        Assert.Equal(straight.Evaluations.Select(run => run.Point), resumed.Evaluations.Select(run => run.Point));
        Assert.Equal(straight.Details!.ToJsonString(), resumed.Details!.ToJsonString());
        Finds(s_probability, resumed.Event(), 0.02);
        Assert.Equal(0, changed.NewEvaluations);
        Finds(Below(-6 / double.Hypot(1, 1.2)), changed.Event(), 0.02);
    }

    [Fact]
    public async Task With_refill_runs_are_placed_while_others_are_on_their_way()
    {
        int calls = 0;
        TaskCompletionSource mostAreMade = new();
        async Task<double[]> SimulateAsync(IReadOnlyDictionary<string, double> point, CancellationToken cancellation)
        {
            // The second run ends only when the last has begun, which whole batches would never reach.
            int call = Interlocked.Increment(ref calls);
            if (call == 16)
            {
                mostAreMade.SetResult();
            }

            await (call == 2 ? mostAreMade.Task.WaitAsync(TimeSpan.FromMinutes(2), cancellation) : Task.CompletedTask);
            return [point["a"] - point["b"]];
        }

        StudyResult result = await Installed
            .Study(Study, "simulator.parallel=3", "simulator.refill=true")
            .Function(["f"], SimulateAsync)
            .RunAsync();

        Assert.All(result.Evaluations, run => Assert.Null(run.Failure));
        Finds(s_probability, result.Event(), 0.05);
    }

    [Fact]
    public async Task A_lab_works_through_it_by_ask_and_tell()
    {
        using var workspace = new Workspace();
        workspace.Write("s.toml", Study + "simulator = { outputs = ['f'], parallel = 10 }");
        var (result, _) = await workspace.WorkByHandAsync(row =>
            Task.FromResult(Invariant($"{Lab.Number(row[1]) - Lab.Number(row[2])}"))
        );
        Finds(s_probability, result["uncertainty"]!["events"]![0]!, 0.05);
    }

    [SkippableFact]
    public async Task The_yield_of_the_filter_in_ngspice_is_that_of_its_transfer_function()
    {
        Installed.Program("ngspice");
        string study = Path.Combine(Installed.Repository, "examples", "filter-yield", "yield.toml");
        StudyResult result = await StudyDefinition.Load(study).With("budget=16").RunAsync();

        var random = new Random(1);
        bool MeetsSpecification(int _)
        {
            double r1 = Normal.Sample(random, 10e3, 33);
            double r2 = Normal.Sample(random, 10e3, 33);
            double c1 = Normal.Sample(random, 22e-9, 0.73e-9);
            double c2 = Normal.Sample(random, 12e-9, 0.4e-9);
            double Gain(double omega) =>
                -20 * Math.Log10(double.Hypot(1 - (omega * omega * r1 * r2 * c1 * c2), omega * c2 * (r1 + r2)));
            return Gain(2000 * Math.PI) is > -4 and < -2 && Gain(1000 * Math.PI) > -0.75;
        }

        const int Filters = 1_000_000;
        double yield = (double)Enumerable.Range(0, Filters).Count(MeetsSpecification) / Filters;
        Assert.Equal(yield, (double)result.Event()["probability"]!, 0.002);
    }
}
