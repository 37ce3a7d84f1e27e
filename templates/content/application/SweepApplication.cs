using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using PluginSparse;

namespace MyPlugin;

/// <summary>The keys that a study may set in the table of the application's name.</summary>
public sealed record SweepOptions : PartOptions
{
    [Description("The runs along each parameter.")]
    [Range(2, 10_000)]
    public int Steps { get; init; } = 9;
}

[ExportPart(typeof(IApplication), "part-name", "Varies one parameter at a time round the centre of the box.")]
[SampleStudy(
    """
        outputs.f = "x^2 + y"
        parameters = { x = { lower = -1, upper = 2 }, y = { lower = 0, upper = 1 } }
        """
)]
public sealed class SweepApplication : IApplication
{
    private readonly Study _study;
    private readonly SweepOptions _options;

    // What cannot work is refused here, before a run is paid for.
    public SweepApplication(Study study, SweepOptions options)
    {
        if (study.Outputs.Count == 0)
        {
            throw new InputException("There is nothing to show. Add an output.", "outputs");
        }

        _study = study;
        _options = options;
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        ParameterSpace space = _study.Space;
        List<Figure> figures = [];
        JsonObject ranges = [];
        foreach ((int axis, Parameter parameter) in space.Free.Index())
        {
            double[] units = [.. Enumerable.Range(0, _options.Steps).Select(k => k / (_options.Steps - 1.0))];

            // The evaluator answers from the journal where it can, and stops at the budget.
            IReadOnlyList<Evaluation> runs = await evaluator.EvaluateAsync([
                .. units.Select(unit => space.FromUnit([.. space.Free.Select((_, t) => t == axis ? unit : 0.5)])),
            ]);
            double[] values = [.. runs.Select(run => run.Outputs[0])];
            double[] good = [.. values.Where(double.IsFinite)];
            ranges[parameter.Name] = good.Length > 0 ? good.Max() - good.Min() : null;
            figures.Add(
                new Chart(
                    parameter.Name,
                    parameter.Name,
                    _study.Outputs[0],
                    [new Series("runs", [.. units.Take(runs.Count).Select(parameter.FromUnit)], values)]
                )
                {
                    XScale = parameter.Scale,
                }
            );
        }

        return new ApplicationResult("sweep complete")
        {
            Details = new JsonObject { ["ranges"] = ranges },
            Figures = figures,
        };
    }
}
