using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>What the report shows of a design.</summary>
internal static class DesignFigures
{
    private const string Marks = "Supports are red, and loads orange.";

    public static IEnumerable<Figure> Of(Outcome outcome, string picture)
    {
        if (outcome.Cell.Dimension == 2)
        {
            yield return new Drawing("The lattice", picture)
            {
                Caption = $"The shape of lattice.stl, in the pale domain. {Marks}",
            };
        }
        else
        {
            yield return new Drawing("The design", picture)
            {
                Caption =
                    $"Each element is drawn as a cube of its material's volume; lattice.stl has the bars. {Marks}",
            };
        }

        yield return Densities(outcome.Structure.Mesh, outcome.Densities);
        if (outcome.History.Count > 0)
        {
            yield return Progress(outcome.History, outcome.Response.Compliance);
        }
    }

    // The report draws functions of two variables, so a design in space is averaged along y.
    private static ContourPlot Densities(Mesh mesh, double[] densities)
    {
        int up = mesh.Dimension - 1;
        ILookup<(int, int), double> columns = Enumerable
            .Range(0, mesh.Count)
            .ToLookup(k => (mesh.Positions[k][0], mesh.Positions[k][up]), k => densities[k]);
        IEnumerable<int> Layers(int axis) => Enumerable.Range(0, mesh.Counts[axis]);
        double[] Centres(int axis) =>
            [.. Layers(axis).Select(layer => mesh.Origin[axis] + ((layer + 0.5) * mesh.Edges[axis]))];
        double[] Row(int row) =>
            [.. Layers(0).Select(column => columns[(column, row)].DefaultIfEmpty(double.NaN).Average())];
        string title = up == 1 ? "Share of material" : "Share of material, averaged along y";
        return new ContourPlot(title, "x", Names.Axis(up), Centres(0), Centres(up), [.. Layers(up).Select(Row)]);
    }

    private static Chart Progress(IReadOnlyList<double> history, double compliance)
    {
        Series[] series =
        [
            new("surrogate", [.. history.Select((_, k) => k + 1.0)], history),
            new("homogenized", [history.Count], [compliance]) { IsLine = false },
        ];
        return new Chart("Compliance", "iteration", "compliance", series)
        {
            YScale = Scale.Log,
            Caption = "It jumps where the optimizer starts anew on a refined surrogate.",
        };
    }
}
