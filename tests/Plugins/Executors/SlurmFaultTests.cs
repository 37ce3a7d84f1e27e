using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Extensions.Logging.Abstractions;
using PluginSparse.Executors.Slurm;

namespace PluginSparse.Tests.Plugins.Executors;

public sealed class SlurmFaultTests : IDisposable
{
    private const string Failed = "sbatch: error: Batch job submission failed: ";
    private const string TimedOut = Failed + "Socket timed out on send/recv operation";
    private const string Policy =
        Failed + "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";

    private readonly Workspace _workspace = new();
    private readonly PretendedSlurm _slurm;
    private Simulator _simulator;
    private SlurmOptions _options = new() { Poll = 0.1 };

    public SlurmFaultTests()
    {
        _slurm = new PretendedSlurm(_workspace);
        _simulator = new Simulator
        {
            Parameters = ["x"],
            Outputs = ["f"],
            WorkingFolder = _workspace.Folder,
            Command = ["sh", "-c", "sleep 0.4; echo f = {x}"],
        };
    }

    public void Dispose() => _workspace.Dispose();

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task After_a_lost_answer_each_run_is_made_once_and_none_is_cancelled(bool wasAccepted)
    {
        _slurm.Refusal = _ => !wasAccepted && _slurm.Count("sbatch") == 1 ? TimedOut : null;
        _slurm.Confirmation = job => wasAccepted ? new Reply(false, "", TimedOut) : new Reply(true, $"{job}", "");

        AssertAllSucceeded(3, await RunAsync(3));
    }

    [SkippableTheory]
    [InlineData("sbatch: error: QOSMaxSubmitJobPerUserLimit " + Policy)]
    [InlineData("sbatch: error: AssocMaxSubmitJobLimit " + Policy)]
    [InlineData(Policy)]
    public async Task At_a_limit_on_jobs_the_rest_follow_as_others_end(string error)
    {
        _slurm.Refusal = size => _slurm.Running + size > 2 ? error : null;
        _options = _options with { Poll = 0.3 };

        AssertAllSucceeded(5, await RunAsync(5));
    }

    [SkippableFact]
    public async Task A_limit_that_waiting_cannot_lift_ends_the_study()
    {
        _slurm.Refusal = _ => "sbatch: error: QOSMaxWallDurationPerJobLimit " + Policy;

        Assert.Contains("QOSMaxWall", (await Assert.ThrowsAsync<SimulatorException>(() => RunAsync(4))).Message);
        Assert.Equal(1, _slurm.Count("sbatch"));
    }

    [SkippableTheory]
    [InlineData("7;far\n", "--mem=1G")]
    [InlineData("", "-Mfar")]
    public async Task Jobs_are_followed_on_another_cluster_and_without_a_number(string printed, string option)
    {
        _slurm.Cluster = "far";
        _slurm.Confirmation = _ => new Reply(true, printed, "");
        _options = _options with { SbatchOptions = [option, "--quiet"], FileLag = 0.1 };

        AssertAllSucceeded(2, await RunAsync(2));
    }

    [SkippableFact]
    public async Task Setup_knows_the_functions_of_a_login_and_keeps_its_directives()
    {
        _workspace.Variables["HOME"] = _workspace.Folder;
        _workspace.Write(".bash_profile", "module() { false; export LOADED=$2; }");
        _workspace.Write("site.sh", "false\ntrue");
        _options = _options with { Setup = ["#SBATCH --mem=1G", "module load 42", ". ./site.sh", "[ -e no ] && exit"] };
        _simulator = _simulator with { Command = ["sh", "-c", "echo f = $LOADED"] };

        Assert.Equal([42], (await RunAsync(1))[0].Outputs);
        Assert.Equal("#SBATCH --mem=1G", File.ReadAllLines(Directory.GetFiles(_workspace.Folder, "*.job")[0])[1]);
    }

    [SkippableTheory]
    [InlineData("cat no-licence.txt")]
    [InlineData("cat no-licence.txt || exit 0")]
    public async Task A_setup_that_fails_fails_the_run_with_its_message(string line)
    {
        _options = _options with { Setup = [line, "true"] };

        Assert.Matches("failed in its setup.*no-licence.txt", (await RunAsync(1))[0].Failure);
    }

    [SkippableFact]
    public async Task Files_that_come_late_and_in_parts_after_Slurm_forgot_the_job_are_waited_for()
    {
        _slurm.Forgets = true;
        Task<RunOutcome[]> running = RunAsync(1);
        await Workspace.UntilAsync(() => _slurm.Count("squeue") >= 4);
        string exitFile = Path.ChangeExtension(Directory.GetFiles(_workspace["runs/1"], "*.sh")[0], "exit");

        _workspace.Write("runs/1/stdout.txt", "f = 9\n");
        await File.WriteAllTextAsync(exitFile, "0\n12 stdout.txt\n");
        int asked = _slurm.Count("squeue");
        await Workspace.UntilAsync(() => running.IsCompleted || _slurm.Count("squeue") >= asked + 3);
        _workspace.Write("runs/1/stdout.txt", "f = 9\nf = 1\n");

        Assert.Equal([1], (await running)[0].Outputs);
    }

    [SkippableFact]
    public async Task A_job_that_leaves_nothing_is_lost_once_the_allowance_is_over()
    {
        _slurm.Forgets = true;
        _options = _options with { FileLag = 0.3 };

        Assert.Contains("Slurm no longer knows it", (await RunAsync(1))[0].Failure);
    }

    [SkippableFact]
    public async Task A_results_file_from_earlier_is_not_the_jobs_result()
    {
        _workspace.Write("answer-1.txt", "f = 99");
        _simulator = _simulator with { Results = "answer-{id}.txt" };

        Assert.Contains("answer-", (await RunAsync(1))[0].Failure);
    }

    [SkippableFact]
    public async Task At_a_time_out_the_solver_below_a_wrapper_may_return_its_licence()
    {
        const string Solver = "trap 'sleep 0.3; touch returned; exit' TERM; sleep 300 & wait";
        _simulator = _simulator with
        {
            Command = ["sh", "-c", "sh -c \"$0\"; true", Solver],
            Timeout = TimeSpan.FromSeconds(2),
        };

        Assert.StartsWith("timed out after 2 s", (await RunAsync(1))[0].Failure);
        Assert.True(File.Exists(_workspace["returned"]));
    }

    [SkippableFact]
    public async Task Calls_that_overlap_share_their_questions()
    {
        _options = _options with { Poll = 0.2 };
        using SlurmExecutor executor = Create();
        ConcurrentQueue<RunOutcome> outcomes = [];
        var clock = Stopwatch.StartNew();

        await Task.WhenAll(
            Enumerable.Range(1, 8).Select(id => executor.ExecuteAsync([Request(id)], outcomes.Enqueue, default))
        );

        Assert.InRange(_slurm.Count("squeue"), 0, clock.Elapsed.TotalSeconds / _options.Poll);
        AssertAllSucceeded(8, [.. outcomes.OrderBy(outcome => outcome.Id)]);
    }

    private SlurmExecutor Create()
    {
        Installed.Program("bash");
        return new SlurmExecutor(_simulator, _options, NullLogger.Instance, _slurm.RunAsync);
    }

    private RunRequest Request(int id) => new(id, [id], _workspace[$"runs/{id}"]);

    private async Task<RunOutcome[]> RunAsync(int count)
    {
        using SlurmExecutor executor = Create();
        ConcurrentQueue<RunOutcome> outcomes = [];
        await executor
            .ExecuteAsync([.. Enumerable.Range(1, count).Select(Request)], outcomes.Enqueue, default)
            .WaitAsync(TimeSpan.FromMinutes(1));
        return [.. outcomes.OrderBy(outcome => outcome.Id)];
    }

    private void AssertAllSucceeded(int count, RunOutcome[] outcomes)
    {
        Assert.All(outcomes, outcome => Assert.Null(outcome.Failure));
        Assert.Equal(
            Enumerable.Range(1, count).Select(id => (double)id),
            outcomes.Select(outcome => outcome.Outputs[0])
        );
        Assert.Equal((count, 0), (_slurm.Started, _slurm.Count("scancel")));
    }
}
