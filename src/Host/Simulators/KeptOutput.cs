using Microsoft.Extensions.Logging;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Sessions;
using PluginSparse.Simulators;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Host.Simulators;

/// <summary>
/// Reads what earlier runs have left again when the rules for reading have changed. So a run whose reading failed is not
/// paid for twice, and numbers that were read in different ways are never mixed without a word.
/// </summary>
internal sealed class KeptOutput(Simulator simulator, Journal journal, ResultFolder folder, ILogger logger)
{
    private const string ResultsKey = "results file";

    private readonly Dictionary<string, string> _rules = Rules(simulator);
    private readonly Dictionary<string, string>? _recorded = journal.Runs.Reading;

    /// <summary>How each output is read, as the journal records it.</summary>
    public static Dictionary<string, string> Rules(Simulator simulator)
    {
        NumberStyle style = simulator.NumberStyle;
        string numbers = style == new NumberStyle() ? "" : $" {style.Suffixes} {style.DecimalMark}".TrimEnd();
        Dictionary<string, string> rules = new() { [ResultsKey] = simulator.Results ?? "" };
        foreach (string name in simulator.Outputs)
        {
            ReadRule? rule = simulator.Rules.GetValueOrDefault(name);
            string place = rule is null ? simulator.Results ?? "" : SimulatorFingerprint.Hash(RuleReader.Write(rule));
            rules[$"output {name}"] = place + numbers;
        }

        return rules;
    }

    /// <summary>Brings the journal's runs up to today's rules, and gives the rules that it is to record for them.</summary>
    /// <param name="changes">The parts of the fingerprint that have changed.</param>
    /// <param name="options">Whether to keep runs that cannot be read again, and to repeat failed ones.</param>
    /// <exception cref="InputException">The new rules cannot read what the old ones did, or still read nothing.</exception>
    public Dictionary<string, string>? Update(string[] changes, RunOptions options)
    {
        if (_recorded is not null && _recorded.ToHashSet().SetEquals(_rules))
        {
            return _recorded;
        }

        // What another simulator left says nothing about this one.
        bool isStartingOver = journal.Runs.Successes == 0 && changes.Length > 0 && !DiffersInResultsOnly(changes);
        return isStartingOver || ReadAgain(options) ? _rules : null;
    }

    private bool DiffersInResultsOnly(string[] changes)
    {
        string asBefore = SimulatorFingerprint.OfCommand(simulator.Command, _recorded?.GetValueOrDefault(ResultsKey));
        return changes is [SimulatorFingerprint.CommandPart]
            && journal.Runs.Fingerprint?.GetValueOrDefault(SimulatorFingerprint.CommandPart) == asBefore;
    }

    // False while runs from a version that recorded no rules are in doubt, so that the next call looks at them again.
    private bool ReadAgain(RunOptions options)
    {
        List<RunOutcome> changed = [];
        List<RunOutcome> lost = [];
        List<RunOutcome> unmended = [];
        foreach (Evaluation run in journal.Runs.Finished.Values.OrderBy(run => run.Id))
        {
            bool hadFailed = journal.Runs.HasFailed(run.Id);
            RunOutcome? outcome = hadFailed ? ReadFailed(run) : ReadSucceeded(run);
            if (outcome?.Failure is not null)
            {
                (hadFailed ? unmended : lost).Add(outcome);
            }
            else if (outcome is not null)
            {
                changed.Add(outcome);
            }
        }

        CheckLost(lost, options.EarlierRuns);
        bool wouldPayAgain = journal.Runs.Successes + changed.Count == 0 && unmended.Count > 0;
        if (wouldPayAgain && _recorded is not null && !options.RetryFailed)
        {
            throw new InputException(
                $"The new rules cannot read the output that was kept either, so nothing was run. In "
                    + $"{folder.RunFolder(unmended[0].Id)}, {unmended[0].Failure?.TrimEnd('.')}. "
                    + "'pluginsparse try' shows what can be read, and --retry-failed makes the runs again."
            );
        }

        Record(changed);
        return lost.Count == 0 || _recorded is not null;
    }

    private Readings Read(Evaluation run) =>
        new RunFiles(simulator, new RunRequest(run.Id, run.Point, folder.RunFolder(run.Id))).ReadKept();

    private RunOutcome? ReadFailed(Evaluation run) =>
        Readings.IsFaultOfReading(run.Failure!) && Directory.Exists(folder.RunFolder(run.Id))
            ? Read(run).Outcome(run.Id)
            : null;

    // Null if the run stays as it is. Outputs whose rule is the same keep their numbers, which the user may have corrected.
    private RunOutcome? ReadSucceeded(Evaluation run)
    {
        bool isFromOldVersion = _recorded is null;
        int[] outdated = [.. Enumerable.Range(0, simulator.Outputs.Count).Where(HasNewRule)];
        if (outdated.Length == 0 || (isFromOldVersion && journal.Runs.Corrected.Contains(run.Id)))
        {
            return null;
        }

        Readings readings = Read(run);
        double[] outputs = run.Outputs[..simulator.Outputs.Count];
        foreach (int output in outdated)
        {
            OutputReading reading = readings.Outputs[output];
            if (reading.Fault is null)
            {
                outputs[output] = reading.Value;
            }
            else if (reading.Finding is not null || !isFromOldVersion)
            {
                return RunOutcome.Failed(run.Id, reading.Fault);
            }
        }

        return run.Outputs.AsSpan().StartsWith(outputs) ? null : RunOutcome.Success(run.Id, outputs);
    }

    private bool HasNewRule(int output)
    {
        string key = $"output {simulator.Outputs[output]}";
        return _recorded?.GetValueOrDefault(key) != _rules[key];
    }

    private void CheckLost(List<RunOutcome> lost, EarlierRuns earlierRuns)
    {
        if (lost.Count == 0)
        {
            return;
        }

        string example = $"In {folder.RunFolder(lost[0].Id)}, {lost[0].Failure?.TrimEnd('.')}.";
        if (_recorded is not null && earlierRuns != EarlierRuns.Keep)
        {
            throw new InputException(
                $"{folder.Journal}: the rules for reading have changed, and cannot read {lost.Count} of the recorded "
                    + $"runs. {example} Mend the rules, or pass --keep-runs if those runs' numbers still hold."
            );
        }

        logger.LogWarning(
            "{Count} recorded runs keep numbers that today's rules do not confirm. {Example}",
            lost.Count,
            example
        );
    }

    private void Record(List<RunOutcome> changed)
    {
        int mended = changed.Count(outcome => journal.Runs.HasFailed(outcome.Id));
        foreach (RunOutcome outcome in changed)
        {
            journal.Reopen(outcome.Id);
            journal.Record(outcome);
        }

        if (changed.Count > 0)
        {
            logger.LogInformation(
                "Read the kept output again: {Mended} failed runs now have results, and {Other} have other numbers.",
                mended,
                changed.Count - mended
            );
        }
    }
}
