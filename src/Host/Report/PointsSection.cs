using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Fronts;

namespace PluginSparse.Host.Report;

/// <summary>Where the runs were made, as a plot whose axes the reader chooses, and as a table.</summary>
internal sealed class PointsSection(StudyResult result)
{
    private const int MostListed = 200;
    private const int MostOutputs = 50;

    private readonly Study _study = result.Study;
    private readonly Evaluation[] _all = [.. result.Data, .. result.Evaluations];
    private readonly Evaluation[] _drawn = DrawnRuns.Of(result);
    private readonly Column[] _columns = [.. Columns(result.Study)];

    public void AddTo(Html html)
    {
        if (_all.Length == 0)
        {
            return;
        }

        string sample = Invariant($"An even sample of {_drawn.Length:N0} of the {_all.Length:N0} runs.");
        html.Section("points", "The evaluated points", () =>
        {
            html.Plot("Where the runs were made", _drawn.Length < _all.Length ? sample : null, Plot());
            AddTable(html);
        });
    }

    // The parameters come first.
    private static IEnumerable<Column> Columns(Study study)
    {
        foreach ((int j, Parameter parameter) in study.Space.Parameters.Index())
        {
            yield return new Column(FigureJson.Axis(parameter), run => run.Point[j], parameter);
        }

        foreach ((int k, string name) in FrontFiles.ObjectiveColumns(study))
        {
            yield return new Column(FigureJson.Axis(name, Scale.Linear), run =>
                run.Failure is null ? run.Objectives[k] : double.NaN
            );
        }

        foreach ((int k, string name) in study.Outputs.Take(MostOutputs).Index())
        {
            yield return new Column(FigureJson.Axis(name, Scale.Linear), run => run.Outputs[k]);
        }
    }

    private JsonObject Plot()
    {
        IReadOnlyList<Parameter> parameters = _study.Space.Parameters;
        int[] free = [.. Enumerable.Range(0, parameters.Count).Where(j => !parameters[j].IsFixed)];
        int colour = Math.Min(parameters.Count, _columns.Length - 1);
        JsonObject Drawn(Column column) =>
            new() { ["axis"] = column.Axis, ["values"] = FigureJson.Numbers(_drawn.Select(column.Value)) };
        return new JsonObject
        {
            ["kind"] = "runs",
            ["columns"] = new JsonArray([.. _columns.Select(Drawn)]),
            ["chosen"] = new JsonArray(free.FirstOrDefault(), free.Length > 1 ? free[1] : colour, colour),
            ["ids"] = FigureJson.Numbers(_drawn.Select(run => (double)run.Id)),
            ["states"] = FigureJson.Texts(_drawn.Select(State)),
        };
    }

    private string State(Evaluation run) =>
        run switch
        {
            _ when run == result.BestRun => "best",
            { Failure: not null } => "failed",
            { IsFeasible: true } => "run",
            _ => "misses a constraint",
        };

    private void AddTable(Html html)
    {
        bool isRanked = _study.Objectives.Count == 1;
        Evaluation[] listed = [.. _all.OrderBy(run => (run.Violation, isRanked ? run.Cost : 0)).Take(MostListed)];
        string which = isRanked ? "best" : "first";
        string rest = result.Data.Count == 0 ? "; evaluations.csv has all" : "";
        string[] Row(Evaluation run) =>
            [run.Source ?? Invariant($"{run.Id}"), .. _columns.Select(own => own.Cell(run))];
        html.Fold(Invariant($"The {which} {listed.Length} runs as a table{rest}"), () =>
            html.Table(["run", .. _columns.Select(column => (string)column.Axis["label"]!)], listed.Select(Row))
        );
    }

    private sealed record Column(JsonObject Axis, Func<Evaluation, double> Value, Parameter? Parameter = null)
    {
        public string Cell(Evaluation run)
        {
            double value = Value(run);
            if (Parameter is { HasLabels: true })
            {
                return Parameter.Allows(value) ? Parameter.Text(value) : "";
            }

            return double.IsFinite(value) ? Numbers.Rounded(value) : "";
        }
    }
}
