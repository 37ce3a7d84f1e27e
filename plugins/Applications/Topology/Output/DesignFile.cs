using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Files;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>A design as a table: the centre of each element, and the parameters of its cell.</summary>
internal static class DesignFile
{
    // A centre may be this share of an element off, and a parameter that far out of its range, for having been rounded.
    private const double CentreRounding = 0.2;
    private const double ParameterRounding = 1e-4;

    public static ResultFile Of(Mesh mesh, MicroCell cell, double[][] design) => new("design.csv", stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            var csv = new CsvWriter(writer);
            csv.Header(Columns(cell));
            foreach ((int element, double[] parameters) in design.Index())
            {
                csv.Numbers([.. mesh.Point(mesh.Positions[element], 0.5), .. parameters]);
                csv.EndRow();
            }
        });

    /// <summary>The parameters of each element, from rows in any order.</summary>
    public static double[][] Read(string path, Mesh mesh, MicroCell cell)
    {
        string[] columns = Columns(cell);
        string[] foreign = [.. MicroCell.All.SelectMany(Columns).Except(columns)];
        using var csv = new CsvReader(path, [.. columns, .. foreign]);
        if (foreign.Where((_, k) => csv.Has(columns.Length + k)).FirstOrDefault() is { } extra)
        {
            throw csv.Error(
                $"the cell {cell.Name} has no '{extra}'. Set topology.cell to the cell that the design is made of."
            );
        }

        csv.Require(Enumerable.Range(0, columns.Length));
        string cure = Invariant(
            $"The mesh has {mesh.Count:N0} elements, {mesh.Resolution:g6} per unit of length. Give the domain and topology.resolution that the design was made for."
        );
        double[][] design = new double[mesh.Count][];
        while (csv.Read())
        {
            double[] centre = [.. Enumerable.Range(0, mesh.Dimension).Select(csv.Number)],
                layers = [.. centre.Select((coordinate, t) => ((coordinate - mesh.Origin[t]) / mesh.Edges[t]) - 0.5)];
            int element = layers.All(layer => Math.Abs(layer - Math.Round(layer)) <= CentreRounding)
                ? mesh.Find([.. layers.Select(layer => (int)Math.Round(layer))])
                : -1;
            if (element < 0 || design[element] is not null)
            {
                throw csv.Error(
                    $"{Names.Point(centre)} is {(element < 0 ? "not the centre of an element" : "the centre of an earlier row too")}. {cure}"
                );
            }

            design[element] =
            [
                .. cell.Parameters.Select(
                    (parameter, t) =>
                        csv.Number(mesh.Dimension + t) is double value
                        && Math.Clamp(value, parameter.Lower, parameter.Upper) is double inside
                        && Math.Abs(value - inside) <= ParameterRounding
                            ? inside
                            : throw csv.Error(
                                $"{parameter.Name} = {Numbers.Exact(value)} is outside its range, {Numbers.Exact(parameter.Lower)} to {Numbers.Exact(parameter.Upper)}."
                            )
                ),
            ];
        }

        return Array.FindIndex(design, parameters => parameters is null) is >= 0 and int missing
            ? throw new InputException(
                $"{path}: no row has the centre {Names.Point(mesh.Point(mesh.Positions[missing], 0.5))}. {cure}"
            )
            : design;
    }

    private static string[] Columns(MicroCell cell) =>
        [
            .. Enumerable.Range(0, cell.Dimension).Select(t => "c" + Names.Axis(t)),
            .. cell.Parameters.Select(parameter => parameter.Name),
        ];
}
