using System.CommandLine;
using PluginSparse.Files;
using PluginSparse.Host.Simulators;
using PluginSparse.Simulators;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Cli;

/// <summary>Makes one run outside the budget, and shows what the simulator got and where each output was found.</summary>
internal sealed class TryCommand(TrialRun trial, TextWriter output)
{
    private const int MostLinesOfTemplate = 20;
    private const int LongestShownLine = 160;

    public static Command Create()
    {
        var at = new Option<string>("--at")
        {
            Description = "The point, such as x=1,y=2. By default the study's start, or the middle of each range.",
            HelpName = "NAME=VALUE,…",
        };
        return StudyCommands.OnStudy(
            new("try", "Makes one run outside the budget, and shows what the simulator got and what was read.") { at },
            (arguments, session, _, cancellation) =>
                new TryCommand(session.Try(arguments.GetValue(at)), Console.Out).RunAsync(cancellation)
        );
    }

    public async Task<int> RunAsync(CancellationToken cancellation)
    {
        ShowStart();
        RunOutcome outcome;
        try
        {
            outcome = await trial.RunAsync(cancellation);
        }
        catch (SimulatorException error)
        {
            outcome = RunOutcome.Failed(trial.Request.Id, error.Message);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }

        if (trial.Simulator is { } simulator && TrialRun.HasEndedWell(outcome))
        {
            ShowReadings(simulator, outcome);
        }

        string? failure = outcome.Failure ?? ShowFormulas(outcome);
        Write(failure is null ? "\nThe run succeeded. It was not recorded." : $"\nThe run failed: {failure}");
        return failure is null ? ExitCode.Done : ExitCode.NoResult;
    }

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "/._-=+:,@".Contains(c, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string[] Lines(byte[] bytes) => InputFile.Decode(new MemoryStream(bytes)).ReadToEnd().Split('\n');

    private void ShowStart()
    {
        IEnumerable<string> values = trial.Study.Space.Parameters.Zip(trial.Request.Point, (parameter, value) =>
            $"{parameter.Name} = {parameter.Text(value)}"
        );
        Write($"Point       {string.Join(", ", values)}");
        if (trial.Simulator is not { } simulator)
        {
            return;
        }

        var files = new RunFiles(simulator, trial.Request);
        string input = files.StandardInput is { } path ? $" < {Quoted(path)}" : "";
        Write($"Command     {string.Join(' ', files.BareCommand.Select(Quoted))}{input}");
        Write($"Starts in   {files.WorkingFolder}");
        Write($"Run folder  {trial.Request.Folder}");
        ShowTemplates(simulator, files);
        foreach (string doubt in trial.Doubts)
        {
            Write($"warning: {doubt}");
        }

        if (trial.IsKept)
        {
            Write("\nOnly the rules have changed since the last try, so its output is read again without a run.");
        }
    }

    private void ShowTemplates(Simulator simulator, RunFiles files)
    {
        int unchanged = 0;
        foreach ((string name, byte[] template) in simulator.Templates)
        {
            byte[] filled = files.Fill(template);
            if (filled.AsSpan().SequenceEqual(template))
            {
                unchanged++;
                continue;
            }

            Write($"\nTemplate {name}, where it was filled in");
            string[] before = Lines(template);
            (int Index, string Item)[] changed =
            [
                .. Lines(filled).Index().Where(line => line.Item != before.ElementAtOrDefault(line.Index)),
            ];
            foreach ((int index, string line) in changed.Take(MostLinesOfTemplate))
            {
                Write($"  {index + 1, 5}  {line[..Math.Min(line.Length, LongestShownLine)].TrimEnd()}");
            }

            if (changed.Length > MostLinesOfTemplate)
            {
                Write($"         and {changed.Length - MostLinesOfTemplate} more lines");
            }
        }

        if (unchanged > 0)
        {
            Write($"\nTemplates without a placeholder, copied as they are: {unchanged}");
        }
    }

    private void ShowReadings(Simulator simulator, RunOutcome outcome)
    {
        Write("\nOutputs");
        var candidates = new Lazy<Candidates>(() => new Candidates(simulator, trial.Request.Folder));
        foreach ((int index, OutputReading reading) in trial.ReadKept().Outputs.Index())
        {
            if (reading.Fault is null)
            {
                string summary = reading.Finding!.Summary is { } how ? $", {how}" : "";
                Write($"  {reading.Name} = {Numbers.Exact(reading.Value)}{summary}");
                Write($"      {reading.Place}: {reading.Finding.Text}");
            }
            else if (outcome.Failure is null)
            {
                // The executor read more than it kept.
                Write($"  {reading.Name} = {Numbers.Exact(outcome.Outputs[index])}");
            }
            else
            {
                Write($"  {reading.Name}: {reading.Fault}");
                ShowCandidates(reading.Name, [.. candidates.Value.For(reading.Name)]);
            }
        }
    }

    private void ShowCandidates(string name, Candidate[] candidates)
    {
        if (candidates.Length > 0)
        {
            Write("    If it is one of these, put its rule below [simulator.read]:");
        }

        string key = name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') ? name : RuleReader.Quoted(name)!;
        foreach ((ReadRule rule, OutputReading reading) in candidates)
        {
            Write($"      {Numbers.Exact(reading.Value)} in {reading.Place}: {reading.Finding!.Text}");
            Write($"          {key} = {RuleReader.Write(rule)}");
        }
    }

    // Gives the cause if a formula has no value.
    private string? ShowFormulas(RunOutcome outcome)
    {
        Study study = trial.Study;
        Evaluation run = study.Derive([.. trial.Request.Point], [.. outcome.Outputs]);
        Write("");
        for (int index = trial.Simulator is null ? 0 : study.SimulatorOutputs; index < study.Outputs.Count; index++)
        {
            Write($"{study.Outputs[index]} = {Numbers.Exact(run.Outputs[index])}");
        }

        if (study.Objective is { } objective)
        {
            Write($"Objective  {objective.Text} = {Numbers.Exact(run.Objective)}");
        }

        if (study.Constraints.Count > 0 && run.Failure is null)
        {
            Write(run.IsFeasible ? "All constraints hold." : "Not all constraints hold.");
        }

        return run.Failure;
    }

    private void Write(string line) => output.WriteLine(Excerpt.Printable(line));
}
