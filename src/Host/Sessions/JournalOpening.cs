using Microsoft.Extensions.Logging;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Simulators;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Sessions;

/// <summary>Takes a study's folder and reads its journal, which has to be of this study and this simulator.</summary>
internal static class JournalOpening
{
    private const string HowToDrop =
        "--drop-runs to move them into a subfolder and start afresh, or choose another folder with --out";

    /// <exception cref="InputException">The folder is in use, or its runs do not fit.</exception>
    public static Journal Open(CheckedStudy study, ResultFolder? folder, RunOptions options, ILogger logger)
    {
        EarlierRuns earlierRuns = options.EarlierRuns;
        folder?.Lock();
        if (earlierRuns == EarlierRuns.Drop && folder?.SetAside() is { } moved)
        {
            logger.LogInformation("The earlier runs were moved to {Folder}.", moved);
        }

        var journal = new Journal(folder?.Journal, study);
        RecordedRuns runs = journal.Runs;
        if (runs.Misfit is { } misfit)
        {
            throw new InputException(
                $"{folder?.Journal}: the runs recorded here do not fit this study: {misfit}. "
                    + $"Undo that change to keep them, pass {HowToDrop}."
            );
        }

        Dictionary<string, string> fingerprint = study.Simulation?.Fingerprint ?? [];
        string[] changes = Changes(runs.Fingerprint ?? [], fingerprint);

        // A simulator that is run by hand has no fingerprint, and differs from none.
        bool areComparable = fingerprint.Count > 0 && runs.Fingerprint is { Count: > 0 };
        bool areResultsInDoubt = runs.Successes > 0 && areComparable && changes.Length > 0;
        if (areResultsInDoubt && earlierRuns != EarlierRuns.Keep)
        {
            throw new InputException(
                $"{folder?.Journal}: the simulator has changed since its {runs.Finished.Count} runs were made: "
                    + $"{string.Join(", ", changes)}. Pass --keep-runs to keep them if their results still hold, {HowToDrop}."
            );
        }

        bool isOtherSimulator = fingerprint.Count > 0 && changes.Length > 0;
        Dictionary<string, string>? reading = runs.Reading;
        if (
            folder is not null
            && study.Simulation is { Function: null, IsByHand: false, IsBuiltInModel: false } command
        )
        {
            reading = new KeptOutput(command.Simulator, journal, folder, logger).Update(changes, options);
        }

        if (runs.Fingerprint is null || isOtherSimulator || reading != runs.Reading)
        {
            journal.Adopt(fingerprint, reading);
        }

        return journal;
    }

    private static string[] Changes(Dictionary<string, string> recorded, Dictionary<string, string> present) =>
        [
            .. recorded
                .Keys.Union(present.Keys)
                .Where(part => recorded.GetValueOrDefault(part) != present.GetValueOrDefault(part)),
        ];
}
