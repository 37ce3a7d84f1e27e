using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Host.Export;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Report;

/// <summary>The explorer's frame, and the data from which <c>explorer.js</c> evaluates the surrogate in the page.</summary>
internal sealed class ExplorerSection(Surrogate surrogate)
{
    // More numbers than this would make the page slow to open.
    private const int MostNumbers = 1_500_000;

    // The spread of a Gaussian process takes the page a time that grows with the cube of its runs.
    private const int MostRunsForSpread = 1200;

    // A third party's code cannot run in the page, which gets a copy on a grid of this size.
    private const int MostCopiedPoints = 4000;

    // A parameter with more allowed values than this is drawn as a line.
    private const int MostMarks = 60;

    /// <summary>Returns the data, or null if they are too many.</summary>
    public JsonObject? AddTo(Html html, Design? best, Analysis? analysis = null)
    {
        SurrogateTables? tables = Tables();
        JsonArray? doubts = Doubts();
        string text = tables is null
            ? "This surrogate is too large for a page. The command 'pluginsparse eval' evaluates it."
            : Introduction(hasOwnSpread: doubts is not null);
        html.Section("explorer", "Explorer", () => html.Text("p", text));
        if (tables is null)
        {
            return null;
        }

        var data = new JsonObject
        {
            ["inputs"] = new JsonArray([.. surrogate.Inputs.Select((input, t) => Input(input, Start(t, best)))]),
            ["outputs"] = FigureJson.Texts(surrogate.Outputs),
            ["errors"] = FigureJson.Numbers(
                surrogate.Outputs.Select(name => surrogate.ErrorOf(name)?.Rms ?? double.NaN)
            ),
            ["plane"] = FigureJson.Numbers(Plane(analysis).Select(input => (double)input)),
            ["doubts"] = doubts,
            ["order"] = tables.Splines.Order,
            ["columns"] = tables.Splines.Columns,
            ["share"] = FigureJson.Numbers(tables.Kernels.Share),
        };
        foreach ((string name, List<int> numbers) in tables.Wholes)
        {
            data[CamelCase(name)] = FigureJson.Numbers(numbers.Select(number => (double)number));
        }

        foreach ((string name, List<double> numbers) in tables.Reals)
        {
            data[CamelCase(name)] = FigureJson.Numbers(numbers);
        }

        return data;
    }

    private static string CamelCase(string name) =>
        JsonNamingPolicy.CamelCase.ConvertName(
            string.Concat(name.Split('_').Select(word => word[0] + word[1..].ToLowerInvariant()))
        );

    private static JsonObject Input(Parameter input, double start)
    {
        bool isListed = input.Values.Count > 0 || input.HasLabels;
        bool isMarked = isListed || (input.IsDiscrete && input.AllowedCount <= MostMarks);
        return new JsonObject
        {
            ["axis"] = FigureJson.Axis(input),
            ["lower"] = input.Lower,
            ["upper"] = input.Upper,
            ["step"] = input.IsInteger ? Math.Max(input.Step, 1) : input.Step,
            ["allowed"] = isMarked ? FigureJson.Numbers(input.AllowedValues()) : null,
            ["start"] = start,
        };
    }

    // The contour plot opens over the two inputs that matter most.
    private IEnumerable<int> Plane(Analysis? analysis) =>
        Enumerable.Range(0, surrogate.Inputs.Count).OrderByDescending(t => analysis?.Total[t]).Take(2).Order();

    private double Start(int input, Design? best)
    {
        if (best is not null)
        {
            return surrogate.Inputs[input].ToUnit(best.Parameters[surrogate.Inputs[input].Name]);
        }

        return surrogate.Fitted.Covered is { } covered ? (covered.Lower[input] + covered.Upper[input]) / 2 : 0.5;
    }

    private string Introduction(bool hasOwnSpread)
    {
        string text =
            "These are predictions of the surrogate, not runs. "
            + "Move a slider to see each parameter's effect through that point.";
        if (hasOwnSpread)
        {
            text += " The band is two standard deviations of the prediction either way.";
        }
        else if (surrogate.Errors.Count > 0)
        {
            text += " The band is twice the RMS error either way, the same everywhere.";
        }

        if (!Predictors.IsBuiltIn(surrogate.Predictor))
        {
            text += " The page holds a copy of the surrogate by splines; 'pluginsparse eval' gives its own values.";
        }

        return text;
    }

    private SurrogateTables? Tables()
    {
        if (
            surrogate.Predictor is SplinePredictor spline
            && (long)spline.Interpolant.Grid.Count * (surrogate.Outputs.Count + 2) > MostNumbers
        )
        {
            return null;
        }

        SurrogateTables tables = SurrogateTables.Of(surrogate.Predictor)
            ?? SurrogateTables.Of(
                new SplineCopy(surrogate.Predictor, MostCopiedPoints).Make(surrogate.Inputs.Count, surrogate.Outputs)
            );
        return tables.Size <= MostNumbers ? tables : null;
    }

    // For each member of a blend, what its variance needs.
    private JsonArray? Doubts()
    {
        if (surrogate.Predictor is not Blend blend)
        {
            return null;
        }

        JsonArray doubts = [];
        foreach (BlendOutput output in blend.Outputs)
        {
            foreach (BlendMember member in output.Members)
            {
                if (member.Kernel?.Points.Count > MostRunsForSpread)
                {
                    return null;
                }

                doubts.Add(
                    new JsonObject
                    {
                        ["spread"] = output.Spread,
                        ["deviation"] = member.Deviation,
                        ["variance"] = member.Kernel?.Variance ?? 0,
                        ["nuggets"] = FigureJson.Numbers(member.Kernel?.Nuggets ?? []),
                    }
                );
            }
        }

        return doubts;
    }
}
