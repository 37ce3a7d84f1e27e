using PluginSparse.Files;
using PluginSparse.Host.Results;
using PluginSparse.Host.Settings;

namespace PluginSparse.Cli;

/// <summary>A study's result on standard output, and what went wrong on standard error.</summary>
internal static class ResultPrinter
{
    public static void Print(StudyResult result, string folder, bool json)
    {
        using (StreamWriter output = Tool.Output())
        {
            if (json)
            {
                output.WriteLine(result.ToJson());
            }
            else
            {
                Summarize(result, OptionsBinder.EnumName(result.Status), folder, output);
            }
        }

        PrintMessages(result);
        Console.Error.Write(
            result.Status == StudyStatus.Waiting
                ? "Next, 'pluginsparse ask' prints the runs that are due, and 'pluginsparse tell' records their results.\n"
                : ""
        );
    }

    public static void PrintMessages(StudyResult result)
    {
        foreach (string warning in result.Warnings)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        Console.Error.Write(
            result.Status switch
            {
                StudyStatus.Failed => $"error: {result.StopReason}\n",
                StudyStatus.Infeasible =>
                    "error: No run met all constraints; the least violating one is shown. Check that they can hold together, or raise the budget.\n",
                StudyStatus.Interrupted => "Interrupted. Run the same command again to resume.\n",
                _ => "",
            }
        );
    }

    public static void Summarize(
        StudyResult result,
        string status,
        string folder,
        TextWriter output,
        bool countNew = true
    )
    {
        string reason =
            result.Status is StudyStatus.Failed or StudyStatus.Interrupted || result.StopReason.Length == 0
                ? ""
                : $" ({result.StopReason})";
        string due = result.Status == StudyStatus.Waiting ? $", {result.Due.Count} due" : "",
            budget = result.Study.Budget > result.Evaluations.Count ? $" of {result.Study.Budget}" : "";
        string data = result.Data.Count > 0 ? $", and {result.Data.Count} from data" : "";
        string counts = !result.MakesRuns
            ? ""
            : $": {result.Evaluations.Count}{budget} runs{(countNew ? $", {result.NewEvaluations} new" : "")}, {result.Failed} failed{due}{data}";
        output.WriteLine($"{char.ToUpperInvariant(status[0])}{status[1..]}{reason}{counts}.");
        FrontPrinter.Print(result, output);
        if (result.Best is { } best)
        {
            output.WriteLine(
                FrontPrinter.Headline(result)
                    ?? $"\n{(best.Feasible ? "Best" : "Least violating")} design ({best.Origin}): objective = {Numbers.Rounded(best.Objective, 10)}"
            );
            Tool.Table(
                output,
                new[] { best.Parameters, best.Outputs }.SelectMany(values =>
                    values.Keys.Select(name => new[] { name, "= " + NamedPoint.Shown(values, name, 10) })
                ),
                "  "
            );
        }

        foreach (string line in result.Outcome.Summary.Count > 0 ? result.Outcome.Summary.Prepend("") : [])
        {
            output.WriteLine(line);
        }

        if (result.Surrogate is { } surrogate)
        {
            output.WriteLine($"\nSurrogate: {ResultSurrogate.Summary(surrogate)}");
            Tool.Table(
                output,
                surrogate.Errors.Select(error =>
                    new[]
                    {
                        error.Output,
                        $"RMS error about {Numbers.Rounded(error.Rms, 2)}, {Numbers.Percent(error.Relative)} of its spread{(error.Trusted ? "" : ": not to be trusted over the whole box")}",
                    }
                ),
                "  "
            );
        }

        string relative = Path.GetRelativePath(Environment.CurrentDirectory, folder);
        output.WriteLine($"\nResults: {(relative.Length < folder.Length ? relative : folder)}");
    }
}
