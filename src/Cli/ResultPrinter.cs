using PluginSparse.Files;
using PluginSparse.Host.Results;
using PluginSparse.Host.Settings;
using PluginSparse.Surrogates;

namespace PluginSparse.Cli;

/// <summary>A study's result on standard output, and what went wrong on standard error.</summary>
internal static class ResultPrinter
{
    private const int Digits = 10;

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
        if (result.Status == StudyStatus.Waiting)
        {
            Console.Error.WriteLine(
                "Next, 'pluginsparse ask' prints the runs that are due, and 'pluginsparse tell' records their results."
            );
        }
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
                StudyStatus.Infeasible => "error: No run met all constraints; the least violating one is shown. "
                    + "Check that they can hold together, or raise the budget.\n",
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
        bool hasReason =
            result.Status is not (StudyStatus.Failed or StudyStatus.Interrupted) && result.StopReason != "";
        string reason = hasReason ? $" ({result.StopReason})" : "";
        string counts = result.MakesRuns ? ": " + Counts(result, countNew) : "";
        output.WriteLine($"{char.ToUpperInvariant(status[0])}{status[1..]}{reason}{counts}.");
        FrontPrinter.Print(result, output);
        if (result.Best is { } best)
        {
            PrintBest(result, best, output);
        }

        if (result.Outcome.Summary.Count > 0)
        {
            output.WriteLine("\n" + string.Join('\n', result.Outcome.Summary));
        }

        if (result.Surrogate is { } surrogate)
        {
            PrintSurrogate(result, surrogate, output);
        }

        string relative = Path.GetRelativePath(Environment.CurrentDirectory, folder);
        output.WriteLine($"\nResults: {(relative.Length < folder.Length ? relative : folder)}");
    }

    private static string Counts(StudyResult result, bool countNew)
    {
        int made = result.Evaluations.Count;
        if (made == 0 && result.Study.Budget == 0)
        {
            return $"{result.Data.Count} runs from data";
        }

        List<string> counts = [result.Study.Budget > made ? $"{made} of {result.Study.Budget} runs" : $"{made} runs"];
        if (countNew)
        {
            counts.Add($"{result.NewEvaluations} new");
        }

        counts.Add($"{result.Failed} failed");
        if (result.Status == StudyStatus.Waiting)
        {
            counts.Add($"{result.Due.Count} due");
        }

        if (result.Data.Count > 0)
        {
            counts.Add($"and {result.Data.Count} from data");
        }

        return string.Join(", ", counts);
    }

    private static void PrintBest(StudyResult result, Design best, TextWriter output)
    {
        static IEnumerable<string[]> Rows(IReadOnlyDictionary<string, double> values) =>
            values.Keys.Select(name => new[] { name, "= " + NamedPoint.Shown(values, name, Digits) });

        string kind = best.Feasible ? "Best" : "Least violating";
        string objective = Numbers.Rounded(best.Objective, Digits);
        output.WriteLine(FrontPrinter.Headline(result) ?? $"\n{kind} design ({best.Origin}): objective = {objective}");
        Tool.Table(output, Rows(best.Parameters).Concat(Rows(best.Outputs)), "  ");
        if (best.Predicted is { Objectives: [double expected], StandardErrors: [double error] })
        {
            output.WriteLine(
                $"Repeats of it are expected to give {Numbers.Rounded(expected)} on average, "
                    + $"with a standard error of {Numbers.Rounded(error, 2)}."
            );
        }
    }

    private static void PrintSurrogate(StudyResult result, Surrogate surrogate, TextWriter output)
    {
        output.WriteLine($"\nSurrogate: {ResultSurrogate.Summary(surrogate)}");
        Tool.Table(output, surrogate.Errors.Select(error => new[] { error.Output, Verdict(error) }), "  ");
        if (!result.IsFitOfData)
        {
            return;
        }

        foreach (Analysis analysis in result.Sensitivities)
        {
            output.WriteLine($"\nWhat {analysis.Output} depends on:");
            AnalysisPrinter.PrintIndices(surrogate, analysis, "0.00", output);
        }
    }

    private static string Verdict(ErrorEstimate error) =>
        $"RMS error about {Numbers.Rounded(error.Rms, 2)}, {Numbers.Percent(error.Relative)} of its spread"
        + (ResultSurrogate.NotableLeftOut(error) is { } atRuns ? $" ({atRuns} at runs left out)" : "")
        + (error.Trusted ? "" : ": not to be trusted over the whole box");
}
