using PluginSparse.Host.Sessions;
using PluginSparse.Host.Studies;
using PluginSparse.Simulators;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Host.Simulators;

/// <summary>One run outside the budget and the journal, for seeing whether a simulator is connected rightly.</summary>
internal sealed class TrialRun(CheckedStudy study, Execution execution, double[] point, string folder)
{
    /// <summary>Says which run the folder holds and how it was read, if the command ended well.</summary>
    private const string NoteName = ".tried";

    private readonly RunRequest _request = new(0, point, folder);

    public Study Study => study.Study;

    public RunRequest Request => _request;

    /// <summary>Null unless a command makes the run.</summary>
    public Simulator? Simulator => study.Simulation is { Function: null, IsByHand: false } own ? own.Simulator : null;

    public IEnumerable<string> Doubts => study.Simulation?.Written.Doubts() ?? [];

    /// <summary>Whether the last try made this very run and only the rules have changed, so that it is just read again.</summary>
    public bool IsKept =>
        Simulator is not null
        && File.Exists(Note)
        && File.ReadAllLines(Note) is [string run, string rules]
        && run == RunIdentity
        && rules != RulesIdentity;

    private string Note => Path.Combine(folder, NoteName);

    private string RunIdentity
    {
        get
        {
            Dictionary<string, string> parts = new(study.Simulation!.Fingerprint)
            {
                [SimulatorFingerprint.CommandPart] = SimulatorFingerprint.OfCommand(Simulator!.Command, results: null),
            };
            return SimulatorFingerprint.Hash(
                string.Concat(parts) + string.Join(' ', point.Select(Files.Numbers.Exact))
            );
        }
    }

    private string RulesIdentity => SimulatorFingerprint.Hash(string.Concat(KeptOutput.Rules(Simulator!)));

    /// <exception cref="InputException">The study's runs are made by hand.</exception>
    /// <exception cref="SimulatorException">The command cannot be started.</exception>
    public async Task<RunOutcome> RunAsync(CancellationToken cancellation)
    {
        if (study.Simulation is null)
        {
            return RunOutcome.Success(_request.Id, []);
        }

        RunOutcome outcome = IsKept ? ReadKept().Outcome(_request.Id) : await ExecuteAsync(cancellation);
        if (Simulator is not null && HasEndedWell(outcome) && Directory.Exists(folder))
        {
            await File.WriteAllLinesAsync(Note, [RunIdentity, RulesIdentity], CancellationToken.None);
        }

        return outcome;
    }

    public static bool HasEndedWell(RunOutcome outcome) =>
        outcome.Failure is null || Readings.IsFaultOfReading(outcome.Failure);

    /// <summary>Where each output stands in what the run has left.</summary>
    public Readings ReadKept() => new RunFiles(Simulator!, _request).ReadKept();

    private async Task<RunOutcome> ExecuteAsync(CancellationToken cancellation)
    {
        RunOutcome? outcome = null;
        if (!execution.IsByHand)
        {
            // An executor that finds the last try's files might take its job for this one.
            if (Directory.Exists(folder))
            {
                Directory.Delete(folder, recursive: true);
            }

            await execution.Executor!.ExecuteAsync([_request], reported => outcome = reported, cancellation);
        }

        return outcome
            ?? throw new InputException(
                "This study's runs are made by hand, so there is nothing to try. Give it a simulator.command, or use 'ask'."
            );
    }
}
