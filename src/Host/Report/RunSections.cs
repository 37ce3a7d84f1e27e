using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Fronts;

namespace PluginSparse.Host.Report;

/// <summary>The parts of the report that show the runs. Of very many, an even sample is drawn; evaluations.csv has them all.</summary>
internal sealed class RunSections(StudyResult result, Html html)
{
    private const int MostDrawn = 3000;
    private const int MostListed = 200;
    private const int MostCauses = 50;

    private readonly Study _study = result.Study;
    private readonly Evaluation[] _all = [.. result.Data, .. result.Evaluations];
    private readonly Evaluation[] _drawn = [.. Sample(result.Data, result), .. Sample(result.Evaluations, result)];

    public void Progress()
    {
        List<Evaluation> records = [];
        foreach (Evaluation run in result.Evaluations.Where(run => run.IsFeasible && _study.Space.Contains(run.Point)))
        {
            records.AddRange(run.IsBetterThan(records.LastOrDefault()) ? [run] : []);
        }

        if (_study.Objective is null || records.Count == 0)
        {
            return;
        }

        records = [.. records.Where((_, k) => (records.Count - 1 - k) % (1 + (records.Count / MostDrawn)) == 0)];
        Series Dots(string name, bool feasible) =>
            _drawn.Where(run => run.Id > 0 && run.Failure is null && run.IsFeasible == feasible).ToArray() is var runs
                ? new Series(name, [.. runs.Select(run => (double)run.Id)], [.. runs.Select(run => run.Objective)])
                {
                    IsLine = false,
                }
                : null!;
        Series Steps(string name, Func<Evaluation, double> value) =>
            new(
                name,
                [
                    .. records.SelectMany(
                        (run, k) =>
                            (double[])[run.Id, k + 1 < records.Count ? records[k + 1].Id : result.Evaluations[^1].Id]
                    ),
                ],
                [.. records.SelectMany(run => (double[])[value(run), value(run)])]
            );
        bool spansDecades =
            _drawn.Where(run => run.Failure is null).Select(run => run.Objective).ToArray() is var values
            && values.Min() > 0
            && values.Max() > 100 * values.Min();
        html.Section("progress", "Progress", () =>
            html.Figures([
                new Chart(
                    "The objective of each run",
                    "run",
                    "objective",
                    [
                        .. (
                            (Series[])
                                [
                                    Dots("run", true),
                                    Dots("misses a constraint", false),
                                    Steps("best so far", run => run.Objective),
                                ]
                        ).Where(series => series.X.Count > 0),
                    ]
                )
                {
                    YScale = spansDecades ? Scale.Log : Scale.Linear,
                },
                .. records.Count < 3 || result.BestRun?.Source is not null
                    ? []
                    : (Figure[])
                        [
                            new Chart(
                                "How far the best so far was from the final best",
                                "run",
                                "difference",
                                [
                                    Steps("difference", run =>
                                        run.Cost - records[^1].Cost is > 0 and double gap ? gap : double.NaN
                                    ),
                                ]
                            )
                            {
                                YScale = Scale.Log,
                                Caption = Invariant(
                                    $"The best design came with run {records[^1].Id} of {result.Evaluations.Count}."
                                ),
                            },
                        ],
            ])
        );
    }

    public void Points()
    {
        if (_all.Length == 0)
        {
            return;
        }

        (JsonObject Axis, Func<Evaluation, double> Value)[] columns =
        [
            .. _study.Space.Parameters.Select(
                (JsonObject, Func<Evaluation, double>) (parameter, j) =>
                    (FigureJson.Axis(parameter), run => run.Point[j])
            ),
            .. FrontFiles
                .ObjectiveColumns(_study)
                .Select(
                    (JsonObject, Func<Evaluation, double>) (column) =>
                        (FigureJson.Axis(column.Name, Scale.Linear), run =>
                            run.Failure is null ? run.Objectives[column.Index] : double.NaN
                        )
                ),
            .. _study
                .Outputs.Take(50)
                .Select(
                    (JsonObject, Func<Evaluation, double>) (name, k) =>
                        (FigureJson.Axis(name, Scale.Linear), run => run.Outputs[k])
                ),
        ];
        int[] free =
        [
            .. Enumerable.Range(0, _study.Space.Parameters.Count).Where(j => !_study.Space.Parameters[j].IsFixed),
        ];
        int colour = Math.Min(_study.Space.Parameters.Count, columns.Length - 1);
        Evaluation[] listed =
        [
            .. _all.OrderBy(run => (run.Violation, _study.Objectives.Count == 1 ? run.Cost : 0)).Take(MostListed),
        ];
        html.Section("points", "The evaluated points", () =>
        {
            html.Plot(
                "Where the runs were made",
                _drawn.Length < _all.Length
                    ? Invariant($"An even sample of {_drawn.Length:N0} of the {_all.Length:N0} runs.")
                    : null,
                new JsonObject
                {
                    ["kind"] = "runs",
                    ["columns"] = new JsonArray([
                        .. columns.Select(column => new JsonObject
                        {
                            ["axis"] = column.Axis,
                            ["values"] = FigureJson.Numbers(_drawn.Select(column.Value)),
                        }),
                    ]),
                    ["chosen"] = new JsonArray(free.FirstOrDefault(), free.Length > 1 ? free[1] : colour, colour),
                    ["ids"] = FigureJson.Numbers(_drawn.Select(run => (double)run.Id)),
                    ["states"] = FigureJson.Texts(
                        _drawn.Select(run =>
                            run == result.BestRun ? "best"
                            : run.Failure is not null ? "failed"
                            : run.IsFeasible ? "run"
                            : "misses a constraint"
                        )
                    ),
                }
            );
            string which = _study.Objectives.Count == 1 ? "best" : "first";
            string rest = result.Data.Count == 0 ? "; evaluations.csv has all" : "";
            html.Fold(Invariant($"The {which} {listed.Length} runs as a table{rest}"), () =>
            {
                html.Table(
                    ["run", .. columns.Select(column => (string)column.Axis["label"]!)],
                    listed.Select(run =>
                        columns
                            .Select((column, j) => Cell(j, column.Value(run)))
                            .Prepend(run.Source ?? Invariant($"{run.Id}"))
                    )
                );
            });
        });
    }

    public void Failures()
    {
        IGrouping<string, Evaluation>[] causes =
        [
            .. result
                .Evaluations.Where(run => run.Failure is not null)
                .GroupBy(run => run.Failure!)
                .OrderByDescending(cause => cause.Count()),
        ];
        html.Section("failures", "Failures", () =>
        {
            html.Text(
                "p",
                causes.Length == 0
                    ? "No run has failed."
                    : Invariant(
                        $"{result.Failed} of {result.Evaluations.Count} runs failed. They are not used as data.{(causes.Length > MostCauses ? $" These are the {MostCauses} most frequent causes." : "")}"
                    )
            );
            if (causes.Length > 0)
            {
                html.Table(
                    ["count", "cause", "runs"],
                    causes
                        .Take(MostCauses)
                        .Select(cause =>
                            (string[])
                                [
                                    Invariant($"{cause.Count()}"),
                                    cause.Key,
                                    string.Join(", ", cause.Take(12).Select(run => run.Id))
                                        + (cause.Count() > 12 ? ", …" : ""),
                                ]
                        )
                );
            }
        });
    }

    private static IEnumerable<Evaluation> Sample(IReadOnlyList<Evaluation> runs, StudyResult result)
    {
        int stride = 1 + (runs.Count / (MostDrawn + 1));
        return runs.Where((run, k) => k % stride == 0 || run == result.BestRun);
    }

    // The parameters are the first columns.
    private string Cell(int column, double value)
    {
        if (_study.Space.Parameters.ElementAtOrDefault(column) is { HasLabels: true } parameter)
        {
            return parameter.Allows(value) ? parameter.Text(value) : "";
        }

        return double.IsFinite(value) ? Numbers.Rounded(value) : "";
    }
}
