using PluginSparse.Grids;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>Says why a table does not fit the study's basis, and what would.</summary>
internal static class TableMisfit
{
    public static InputException Explain(
        ForceTable table,
        TableMatch match,
        ParameterSpace space,
        TensorBasis basis,
        GridOptions grid,
        IPartProvider parts
    )
    {
        string fault = Fault(table, match, space, basis, grid, Others(table, space, grid, parts));
        return new InputException($"{table.Path} {fault}", MusculoskeletalOptions.Key("forces"));
    }

    private static string Fault(
        ForceTable table,
        TableMatch match,
        ParameterSpace space,
        TensorBasis basis,
        GridOptions grid,
        (string Name, TableMatch Match)[] others
    )
    {
        string misfit =
            match.Missing.Count > 0
                ? $"lacks {match.Missing.Count} of the {match.Grid.Count} points of its grid for the basis '{basis.Name}': {ForceTable.List(match.Missing)}."
                : $"has {match.Strays.Count} of its {table.Rows.Count} points off the grid of the basis '{basis.Name}': {ForceTable.List(match.Strays.Select(row => row.Point))}.";
        if (others.Where(other => other.Match.Fits).ToArray() is [_, ..] fitting)
        {
            return $"{misfit} It fits {Choices(fitting)}";
        }

        if (table.Fullness is >= TableMatch.NearlyAll and < 1 && match.Strays.Count > 0)
        {
            double[][] holes =
            [
                .. from angle in table.Angles
                from activation in table.Activations
                where table.Find(angle, activation) is null
                select new[] { angle, activation },
            ];
            return $"lacks {holes.Length} points of a full grid of {table.Angles.Length} angles and {table.Activations.Length} activations: {ForceTable.List(holes)}. Add their rows.";
        }

        if (
            match.Strays.Count > 0
            && others
                .Where(other => other.Match.Strays.Count == 0)
                .GroupBy(other => other.Match.Missing.Count)
                .MinBy(group => group.Key)
                is { } nearest
        )
        {
            return $"{misfit} With rows for {ForceTable.List(nearest.First().Match.Missing)} it would fit {Choices(nearest)}";
        }

        return grid.Level is not null ? $"{misfit} Add their rows, or remove grid.level to take the table's own points."
            : match.Missing.Count > 0
                ? $"{misfit} Add their rows or, if they were left out on purpose, set adaptive = true."
            : Invariant(
                $"{misfit} No installed basis has these points on {space.Free[0].Lower}° to {space.Free[0].Upper}°. Set angles to the range of the table's grid, give more digits, or give a full grid."
            );
    }

    private static (string Name, TableMatch Match)[] Others(
        ForceTable table,
        ParameterSpace space,
        GridOptions grid,
        IPartProvider parts
    ) =>
        [
            .. from name in parts.Names<IBasis>()
            let factor = parts.Create<IBasis>(name)
            where !(grid.Level >= factor.MaxLevel)
            select (name, new TableMatch(table, space, new TensorBasis(name, [factor, factor]), grid, adaptive: false)),
        ];

    private static string Choices(IEnumerable<(string Name, TableMatch Match)> bases) =>
        $"{string.Join(", ", bases.Select(other => $"'{other.Name}'"))}: write name = \"{bases.First().Name}\" below [basis].";
}
