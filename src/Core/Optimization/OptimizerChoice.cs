namespace PluginSparse.Optimization;

/// <summary>Finds optimizers for parts that need one, so that removing a plugin removes that plugin alone.</summary>
public static class OptimizerChoice
{
    /// <summary>The name of the first installed optimizer among the preferred ones.</summary>
    /// <exception cref="InputException">None of them is installed.</exception>
    public static string FirstOptimizer(this IPartProvider parts, params ReadOnlySpan<string> preferred)
    {
        foreach (string name in preferred)
        {
            if (parts.Names<IOptimizer>().Contains(name))
            {
                return name;
            }
        }

        throw new InputException(
            $"This study needs one of the optimizers {string.Join(", ", preferred!)}, and none is installed. Bring one back with --plugins."
        );
    }

    /// <summary>From each list of names, the first optimizer that is installed. A list without one gives none.</summary>
    public static IReadOnlyList<IOptimizer> CreateInstalledOptimizers(
        this IPartProvider parts,
        params ReadOnlySpan<string[]> preferences
    )
    {
        var optimizers = new List<IOptimizer>();
        foreach (string[] names in preferences)
        {
            if (names.FirstOrDefault(parts.Names<IOptimizer>().Contains) is { } name)
            {
                optimizers.Add(parts.Create<IOptimizer>(name));
            }
        }

        return optimizers;
    }
}
