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

    public static ResultFile Of(Mesh mesh, MicroCell cell, double[][] design) =>
        new("design.csv", stream => Write(stream, mesh, cell, design));

    /// <summary>The parameters of each element, from rows in any order.</summary>
    public static double[][] Read(string path, Mesh mesh, MicroCell cell)
    {
        using CsvReader csv = Open(path, cell);
        string cure =
            Invariant($"The mesh has {mesh.Count:N0} elements, {mesh.Resolution:g6} per unit of length. ")
            + "Give the domain and topology.resolution that the design was made for.";
        double[][] design = new double[mesh.Count][];
        while (csv.Read())
        {
            double[] centre = [.. Enumerable.Range(0, mesh.Dimension).Select(csv.Number)];
            int element = ElementAt(centre, mesh);
            if (element < 0)
            {
                throw csv.Error($"{Names.Point(centre)} is not the centre of an element. {cure}");
            }

            if (design[element] is not null)
            {
                throw csv.Error($"{Names.Point(centre)} is the centre of an earlier row too. {cure}");
            }

            design[element] = [.. cell.Parameters.Select((parameter, t) => Value(csv, mesh.Dimension + t, parameter))];
        }

        int missing = Array.FindIndex(design, parameters => parameters is null);
        if (missing >= 0)
        {
            string centre = Names.Point(mesh.Point(mesh.Positions[missing], 0.5));
            throw new InputException($"{path}: no row has the centre {centre}. {cure}");
        }

        return design;
    }

    private static void Write(Stream stream, Mesh mesh, MicroCell cell, double[][] design)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        var csv = new CsvWriter(writer);
        csv.Header(Columns(cell));
        foreach ((int element, double[] parameters) in design.Index())
        {
            csv.Numbers([.. mesh.Point(mesh.Positions[element], 0.5), .. parameters]);
            csv.EndRow();
        }
    }

    // The columns of other cells are looked for too, since they show a design that was made of another.
    private static CsvReader Open(string path, MicroCell cell)
    {
        string[] columns = Columns(cell);
        string[] foreign = [.. MicroCell.All.SelectMany(Columns).Except(columns)];
        var csv = new CsvReader(path, [.. columns, .. foreign]);
        try
        {
            if (foreign.Where((_, k) => csv.Has(columns.Length + k)).FirstOrDefault() is { } extra)
            {
                throw csv.Error(
                    $"the cell {cell.Name} has no '{extra}'. Set topology.cell to the cell that the design is made of."
                );
            }

            csv.Require(Enumerable.Range(0, columns.Length));
            return csv;
        }
        catch (InputException)
        {
            csv.Dispose();
            throw;
        }
    }

    private static int ElementAt(double[] centre, Mesh mesh)
    {
        double[] layers = [.. centre.Select((coordinate, t) => ((coordinate - mesh.Origin[t]) / mesh.Edges[t]) - 0.5)];
        bool isCentre = layers.All(layer => Math.Abs(layer - Math.Round(layer)) <= CentreRounding);
        return isCentre ? mesh.Find([.. layers.Select(layer => (int)Math.Round(layer))]) : -1;
    }

    private static double Value(CsvReader csv, int column, Parameter parameter)
    {
        double value = csv.Number(column);
        double inside = Math.Clamp(value, parameter.Lower, parameter.Upper);
        if (Math.Abs(value - inside) > ParameterRounding)
        {
            string range = $"{Numbers.Exact(parameter.Lower)} to {Numbers.Exact(parameter.Upper)}";
            throw csv.Error($"{parameter.Name} = {Numbers.Exact(value)} is outside its range, {range}.");
        }

        return inside;
    }

    private static string[] Columns(MicroCell cell) =>
        [
            .. Enumerable.Range(0, cell.Dimension).Select(t => "c" + Names.Axis(t)),
            .. cell.Parameters.Select(parameter => parameter.Name),
        ];
}
