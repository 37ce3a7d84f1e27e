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
        string fault = Fault(table, match, space, basis, grid, Candidates(table, space, grid, parts));
        return new InputException($"{table.Path} {fault}", MusculoskeletalOptions.Key("forces"));
    }

    private static string Fault(
        ForceTable table,
        TableMatch match,
        ParameterSpace space,
        TensorBasis basis,
        GridOptions grid,
        List<Candidate> candidates
    )
    {
        string misfit = Misfit(table, match, basis.Name);
        List<Candidate> fitting = candidates.FindAll(candidate => candidate.Match.Fits);
        if (fitting.Count > 0)
        {
            return $"{misfit} It fits {Choices(fitting)}";
        }

        bool hasStrays = match.Strays.Count > 0;
        if (hasStrays && table.Fullness is >= TableMatch.NearlyAll and < 1)
        {
            return HolesOfFullGrid(table);
        }

        List<Candidate> withoutStrays = candidates.FindAll(candidate => candidate.Match.Strays.Count == 0);
        if (hasStrays && withoutStrays.Count > 0)
        {
            int fewest = withoutStrays.Min(candidate => candidate.Match.Missing.Count);
            List<Candidate> nearest = withoutStrays.FindAll(candidate => candidate.Match.Missing.Count == fewest);
            return $"{misfit} With rows for {ForceTable.List(nearest[0].Match.Missing)} it would fit "
                + $"{Choices(nearest)}";
        }

        return $"{misfit} {Cure(match, space.Free[0], grid)}";
    }

    private static string Misfit(ForceTable table, TableMatch match, string basis)
    {
        if (match.Missing.Count > 0)
        {
            return $"lacks {match.Missing.Count} of the {match.Grid.Count} points of its grid for the basis "
                + $"'{basis}': {ForceTable.List(match.Missing)}.";
        }

        string strays = ForceTable.List(match.Strays.Select(row => row.Point));
        return $"has {match.Strays.Count} of its {table.Rows.Count} points off the grid of the basis '{basis}': "
            + $"{strays}.";
    }

    private static string HolesOfFullGrid(ForceTable table)
    {
        double[][] holes =
        [
            .. from angle in table.Angles
            from activation in table.Activations
            where table.Find(angle, activation) is null
            select new[] { angle, activation },
        ];
        return $"lacks {holes.Length} points of a full grid of {table.Angles.Length} angles and "
            + $"{table.Activations.Length} activations: {ForceTable.List(holes)}. Add their rows.";
    }

    private static string Cure(TableMatch match, Parameter angle, GridOptions grid)
    {
        if (grid.Level is not null)
        {
            return "Add their rows, or remove grid.level to take the table's own points.";
        }

        if (match.Missing.Count > 0)
        {
            return "Add their rows or, if they were left out on purpose, set adaptive = true.";
        }

        return Invariant($"No installed basis has these points on {angle.Lower}° to {angle.Upper}°. ")
            + "Set angles to the range of the table's grid, give more digits, or give a full grid.";
    }

    private static List<Candidate> Candidates(
        ForceTable table,
        ParameterSpace space,
        GridOptions grid,
        IPartProvider parts
    )
    {
        List<Candidate> candidates = [];
        foreach (string name in parts.Names<IBasis>())
        {
            IBasis factor = parts.Create<IBasis>(name);
            if (grid.Level is null || grid.Level < factor.MaxLevel)
            {
                var basis = new TensorBasis(name, [factor, factor]);
                candidates.Add(new Candidate(name, new TableMatch(table, space, basis, grid, adaptive: false)));
            }
        }

        return candidates;
    }

    private static string Choices(List<Candidate> bases)
    {
        string names = string.Join(", ", bases.Select(basis => $"'{basis.Name}'"));
        return $"{names}: write name = \"{bases[0].Name}\" below [basis].";
    }

    /// <summary>An installed basis, and how the table lies on its grid.</summary>
    private sealed record Candidate(string Name, TableMatch Match);
}
