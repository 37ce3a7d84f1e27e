namespace PluginSparse.Optimization;

/// <summary>Finds optimizers for parts that need one, so that removing a plugin removes that plugin alone.</summary>
internal static class OptimizerChoice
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

    /// <summary>The optimizer with which another one solves its subproblems without constraints.</summary>
    /// <param name="parts">The installed parts.</param>
    /// <param name="name">The user's choice, or null for a quasi-Newton method.</param>
    public static IOptimizer InnerOptimizer(this IPartProvider parts, string? name)
    {
        IOptimizer inner = parts.Create<IOptimizer>(name ?? parts.FirstOptimizer("bfgs", "sqp", "nelder-mead"));
        return inner.Traits.NeedsResiduals
            ? throw new InputException(
                $"'{name}' needs a sum of squares, so it cannot be the inner optimizer. Use bfgs.",
                "optimizer.inner"
            )
            : inner;
    }
}
