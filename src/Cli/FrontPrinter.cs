using PluginSparse.Files;
using PluginSparse.Host.Fronts;

namespace PluginSparse.Cli;

/// <summary>A front as a short table: its ends, its knee and an even sample between them.</summary>
internal static class FrontPrinter
{
    private const int MostRows = 9;
    private const int MostColumns = 8;
    private const int Digits = 5;

    /// <summary>Prints nothing unless the study has several objectives and has made a run.</summary>
    public static void Print(StudyResult result, TextWriter output)
    {
        if (result.TradeOff is not { Succeeded.Count: > 0 } tradeOff)
        {
            return;
        }

        output.WriteLine();
        FrontSentences.Of(tradeOff).ForEach(output.WriteLine);
        if (tradeOff.Distinct.Count < 2)
        {
            return;
        }

        // Parameters are shown if all of them fit.
        Study study = tradeOff.Study;
        int[] parameters = [.. Enumerable.Range(0, study.Space.Parameters.Count).Where(j => NeedsColumn(study, j))];
        if (study.Objectives.Count + parameters.Length > MostColumns)
        {
            parameters = [];
        }

        List<string[]> rows =
        [
            [
                "run",
                .. study.Objectives.Select(FrontText.Heading),
                .. parameters.Select(j => study.Space.Parameters[j].Name),
                "",
            ],
        ];
        rows.AddRange(tradeOff.Shape!.Sample(MostRows).Order().Select(i => Row(tradeOff, i, parameters)));
        output.WriteLine();
        Tool.Table(output, rows, "  ");
        if (rows.Count - 1 < tradeOff.Front.Count)
        {
            output.WriteLine(Invariant($"  These are {rows.Count - 1} of {tradeOff.Front.Count}; front.csv has all."));
        }
    }

    /// <summary>The line above the values of the best design; null unless the study has several objectives.</summary>
    public static string? Headline(StudyResult result) =>
        FrontText.Objectives(result) is { } values
            ? $"\n{FrontText.Title(result) ?? "Least violating design"} ({result.Best!.Origin}): {values}"
            : null;

    private static bool NeedsColumn(Study study, int index)
    {
        Parameter parameter = study.Space.Parameters[index];
        return !parameter.IsFixed && study.Objectives.All(objective => objective.Text != parameter.Name);
    }

    private static string[] Row(TradeOff tradeOff, int index, int[] parameters)
    {
        Evaluation run = tradeOff.Distinct[index];
        return
        [
            Excerpt.Printable(run.Source ?? Invariant($"{run.Id}")),
            .. tradeOff.Objectives(run).Select(value => Numbers.Rounded(value, Digits)),
            .. parameters.Select(j => Text(tradeOff.Study.Space.Parameters[j], run.Point[j])),
            index == tradeOff.Shape!.Knee ? "<- knee" : "",
        ];
    }

    private static string Text(Parameter parameter, double value) =>
        parameter.IsDiscrete ? Excerpt.Printable(parameter.Text(value)) : Numbers.Rounded(value, Digits);
}
