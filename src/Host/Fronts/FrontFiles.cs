using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Sessions;

namespace PluginSparse.Host.Fronts;

/// <summary>The front in <c>front.csv</c> and in <c>result.json</c>, as docs/formats.md describes them.</summary>
internal static class FrontFiles
{
    private const string Table = "front.csv";
    private const string Mark = "on_front";

    /// <summary>Writes the table or, for a study that no longer has several objectives, takes an old one away.</summary>
    public static void WriteTable(TradeOff? tradeOff, ResultFolder folder)
    {
        string path = folder.File(Table);
        if (tradeOff is not null)
        {
            AtomicFile.WriteText(path, writer => WriteTable(tradeOff, new CsvWriter(writer)));
        }
        else if (
            File.Exists(path)
            && File.ReadLines(path).FirstOrDefault()?.EndsWith(Mark, StringComparison.Ordinal) == true
        )
        {
            File.Delete(path);
        }
    }

    /// <summary>The columns for objectives. One of several has its formula as its name, unless that names a column already.</summary>
    public static IEnumerable<(int Index, string Name)> ObjectiveColumns(Study study)
    {
        if (study.Objectives.Count == 1)
        {
            return [(0, "objective")];
        }

        HashSet<string> taken = [.. study.Space.Parameters.Select(parameter => parameter.Name), .. study.Outputs];
        return study
            .Objectives.Select((objective, k) => (Index: k, Name: objective.Text.Trim()))
            .Where(column => !taken.Contains(column.Name));
    }

    /// <summary>Adds <c>front</c> and <c>trade_off</c> to a result.</summary>
    public static void AddTo(JsonObject json, StudyResult result, Func<Design, JsonObject> shapeOfBest)
    {
        if (result.TradeOff is not { } tradeOff)
        {
            return;
        }

        json["front"] = new JsonArray([.. result.Front.Select(shapeOfBest)]);
        json["trade_off"] = new JsonObject
        {
            ["objectives"] = new JsonArray([.. tradeOff.Study.Objectives.Select(Describe)]),
            ["hypervolume"] = tradeOff.Growth?.Final ?? 0,
            ["hypervolume_is_exact"] = tradeOff.Growth?.IsExact ?? true,
            ["reference"] = new JsonArray([.. tradeOff.Reference.Select(value => JsonValue.Create(value))]),
            ["summary"] = string.Join(' ', FrontSentences.Of(tradeOff)),
        };
    }

    private static JsonObject Describe(Objective objective) =>
        new()
        {
            ["formula"] = objective.Text,
            ["goal"] = objective.Maximize ? "maximize" : "minimize",
            ["ignore_beyond"] = objective.IgnoreBeyond,
        };

    private static void WriteTable(TradeOff tradeOff, CsvWriter csv)
    {
        Study study = tradeOff.Study;
        (int Index, string Name)[] objectives = [.. ObjectiveColumns(study)];
        IEnumerable<string> parameters = study.Space.Parameters.Select(parameter => parameter.Name);
        IEnumerable<string> formulas = objectives.Select(column => column.Name);
        csv.Header(["id", .. parameters, .. study.Outputs, .. formulas, .. PredictionNames(tradeOff), Mark]);
        foreach (Evaluation run in tradeOff.Front)
        {
            csv.Number(run.Id);
            csv.Point(study.Space, run.Point);
            csv.Numbers(run.Outputs);
            csv.Numbers([.. objectives.Select(column => run.Objectives[column.Index])]);
            csv.Numbers(PredictionCells(tradeOff, run));
            csv.Text(Standing(tradeOff, run));
            csv.EndRow();
        }
    }

    private static string[] PredictionNames(TradeOff tradeOff)
    {
        string[] texts = tradeOff.IsPredicted ? [.. tradeOff.Study.Objectives.Select(own => own.Text)] : [];
        return [.. texts.Select(text => $"predicted({text})"), .. texts.Select(text => $"standard_error({text})")];
    }

    private static double[] PredictionCells(TradeOff tradeOff, Evaluation run)
    {
        if (!tradeOff.IsPredicted)
        {
            return [];
        }

        double[] unknown = Array.ConvertAll(run.Objectives, _ => double.NaN);
        return [.. tradeOff.Objectives(run), .. tradeOff.PredictionOf(run)?.StandardErrors ?? unknown];
    }

    private static string Standing(TradeOff tradeOff, Evaluation run)
    {
        if (ReferenceEquals(run, tradeOff.Knee))
        {
            return "knee";
        }

        return tradeOff.IsIgnored(run) ? "ignored" : "yes";
    }
}
