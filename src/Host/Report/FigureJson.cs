using System.Text.Json.Nodes;

namespace PluginSparse.Host.Report;

/// <summary>Figures as the data that <c>plots.js</c> draws.</summary>
internal static class FigureJson
{
    public static JsonObject Of(Figure figure) =>
        figure switch
        {
            Chart chart => new()
            {
                ["kind"] = "chart",
                ["x"] = Axis(chart.XLabel, chart.XScale),
                ["y"] = Axis(chart.YLabel, chart.YScale),
                ["series"] = Of(chart.Series),
            },
            BarChart chart => new()
            {
                ["kind"] = "bars",
                ["x"] = Axis(chart.Label, chart.Scale),
                ["names"] = Texts(chart.Names),
                ["bars"] = new JsonArray([
                    .. chart.Bars.Select(bars => new JsonObject
                    {
                        ["name"] = bars.Name,
                        ["values"] = Numbers(bars.Values),
                    }),
                ]),
            },
            ContourPlot plot => new()
            {
                ["kind"] = "contour",
                ["x"] = Axis(plot.XLabel, Scale.Linear),
                ["y"] = Axis(plot.YLabel, Scale.Linear),
                ["xs"] = Numbers(plot.X),
                ["ys"] = Numbers(plot.Y),
                ["values"] = new JsonArray([.. plot.Values.Select(row => Numbers(row))]),
                ["series"] = Of(plot.Series),
            },
            _ => throw new ArgumentException("This figure is not a plot.", nameof(figure)),
        };

    public static JsonArray Numbers(IEnumerable<double> values) =>
        [.. values.Select(value => double.IsFinite(value) ? JsonValue.Create(value) : null)];

    public static JsonArray Texts(IEnumerable<string> texts) => [.. texts.Select(text => JsonValue.Create(text))];

    public static JsonObject Axis(string label, Scale scale) =>
        new() { ["label"] = label, ["log"] = scale == Scale.Log };

    public static JsonObject Axis(Parameter parameter)
    {
        JsonObject axis = Axis(parameter.Name, parameter.Scale);
        if (parameter.HasLabels)
        {
            axis["ticks"] = Texts(parameter.Labels);
        }

        return axis;
    }

    private static JsonArray Of(IEnumerable<Series> all) =>
        [
            .. all.Select(series => new JsonObject
            {
                ["name"] = series.Name,
                ["x"] = Numbers(series.X),
                ["y"] = Numbers(series.Y),
                ["line"] = series.IsLine,
            }),
        ];
}
