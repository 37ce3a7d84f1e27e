using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Fronts;

namespace PluginSparse.Host.Report;

/// <summary>The part of the report that shows a front. <c>front.js</c> draws it, and follows the reader's clicks.</summary>
internal sealed class FrontSection(TradeOff tradeOff, int lastRun, Html html)
{
    // Of more runs an even sample is drawn; the tables in the folder have them all.
    private const int MostOnFront = 1000;
    private const int MostOthers = 2000;
    private const int MostListed = 200;
    private const int MostOutputs = 50;

    private readonly Study _study = tradeOff.Study;

    public void Write() => html.Section("front", "The trade-off", () =>
        {
            html.Text("p", string.Join(' ', FrontSentences.Of(tradeOff)));
            if (tradeOff.Succeeded.Count > 0)
            {
                Designs();
            }

            if (tradeOff.Growth is { } growth && lastRun > 0)
            {
                Growth(growth);
            }

            if (tradeOff.Front.Count > 0)
            {
                Listing();
            }
        });

    private static IEnumerable<Evaluation> Sample(IReadOnlyList<Evaluation> runs, int most)
    {
        int stride = 1 + (runs.Count / (most + 1));
        return runs.Where((_, k) => k % stride == 0 || k == runs.Count - 1);
    }

    private static string Name(Evaluation run) => run.Source ?? Invariant($"run {run.Id}");

    private static string Shown(double value) => double.IsFinite(value) ? Numbers.Rounded(value) : "";

    private void Designs()
    {
        HashSet<int> onFront = [.. tradeOff.Front.Select(run => run.Id)];
        Evaluation[] others = [.. tradeOff.Succeeded.Where(run => !onFront.Contains(run.Id))];
        IEnumerable<Evaluation> sample = Sample(others, MostOthers).Concat(Sample(tradeOff.Front, MostOnFront));
        Evaluation[] drawn = [.. sample.Append(tradeOff.Knee).OfType<Evaluation>().DistinctBy(run => run.Id)];
        var plot = new JsonObject
        {
            ["kind"] = "front",
            ["objectives"] = new JsonArray([.. _study.Objectives.Select(Axis)]),
            ["names"] = FigureJson.Texts(ColumnNames()),
            ["runs"] = new JsonArray([.. drawn.Select(run => Describe(run, onFront.Contains(run.Id)))]),
        };
        string sampled =
            drawn.Length < tradeOff.Succeeded.Count
                ? Invariant($" This is an even sample of {drawn.Length:N0} of the {tradeOff.Succeeded.Count:N0} runs.")
                : "";
        html.Plot("The front among all runs", "Click a run to see its design." + sampled, plot);
    }

    private static JsonObject Axis(Objective objective) =>
        new() { ["label"] = objective.Text, ["up"] = objective.Maximize };

    private JsonObject Describe(Evaluation run, bool isOnFront) =>
        new()
        {
            ["name"] = Name(run),
            ["state"] = State(run, isOnFront),
            ["values"] = FigureJson.Numbers(tradeOff.Objectives(run)),
            ["cells"] = FigureJson.Texts(Cells(run)),
        };

    private string State(Evaluation run, bool isOnFront)
    {
        if (!isOnFront)
        {
            return run.IsFeasible ? "beaten" : "misses a constraint";
        }

        if (run.Id == tradeOff.Knee!.Id)
        {
            return "knee";
        }

        return tradeOff.IsIgnored(run) ? "ignored" : "front";
    }

    private IEnumerable<string> ColumnNames() =>
        [
            .. _study.Space.Parameters.Select(parameter => parameter.Name),
            .. _study.Outputs.Take(MostOutputs),
            .. FrontFiles.ObjectiveColumns(_study).Select(column => column.Name),
        ];

    private IEnumerable<string> Cells(Evaluation run) =>
        [
            .. _study.Space.Parameters.Zip(run.Point, (own, value) => own.IsDiscrete ? own.Text(value) : Shown(value)),
            .. run.Outputs.Take(MostOutputs).Select(Shown),
            .. FrontFiles.ObjectiveColumns(_study).Select(column => Shown(run.Objectives[column.Index])),
        ];

    // Data counts as known before the first run.
    private void Growth(FrontGrowth growth)
    {
        int[] moves = [.. growth.Steps.Select(step => Math.Max(step.Id, 0)).Distinct()];
        int stride = 1 + (moves.Length / (MostOnFront + 1));
        moves = [.. moves.Where((_, k) => (moves.Length - 1 - k) % stride == 0)];
        List<double> runs = [];
        List<double> shares = [];
        foreach ((int k, int id) in moves.Index())
        {
            runs.AddRange([id, k + 1 < moves.Length ? moves[k + 1] : Math.Max(lastRun, id)]);
            shares.AddRange([growth.After(id), growth.After(id)]);
        }

        IEnumerable<string> corner = _study.Objectives.Zip(tradeOff.Reference, (own, value) =>
            $"{own.Text} = {Shown(value)}"
        );
        string caption =
            $"The share that the runs so far beat, of the box from the front's best values to {string.Join(", ", corner)}. "
            + "A curve that has levelled off says that more runs would add little."
            + (growth.IsExact ? "" : " For a front this large it is an estimate.");
        html.Figures([
            new Chart("The hypervolume over time", "run", "hypervolume", [new Series("hypervolume", runs, shares)])
            {
                Caption = caption,
            },
        ]);
    }

    private void Listing()
    {
        Evaluation[] listed = [.. Sample(tradeOff.Front, MostListed)];
        string count = listed.Length < tradeOff.Front.Count ? Invariant($"{listed.Length} designs of the") : "The";
        html.Fold($"{count} front as a table; front.csv has all", () =>
            html.Table(["design", .. ColumnNames()], listed.Select(run => Cells(run).Prepend(Name(run))))
        );
    }
}
