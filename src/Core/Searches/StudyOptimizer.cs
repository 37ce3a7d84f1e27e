using PluginSparse.Optimization;

namespace PluginSparse.Searches;

/// <summary>Chooses the optimizer with which a search works on a study's problem.</summary>
public static class StudyOptimizer
{
    private const string Key = "optimizer.name";

    /// <summary>The optimizer that the study chose, or else the first installed of those that suit it.</summary>
    /// <param name="problem">The study.</param>
    /// <param name="parts">The installed parts.</param>
    /// <param name="basis">The basis of the surrogate that it will work on, if any.</param>
    /// <param name="preferred">Names for a smooth problem without constraints.</param>
    /// <exception cref="InputException">The study's choice cannot solve this problem.</exception>
    public static IOptimizer Choose(
        StudyProblem problem,
        IPartProvider parts,
        TensorBasis? basis,
        params string[] preferred
    )
    {
        string? chosen = parts.ChosenName<IOptimizer>();
        bool hasKinks = basis?.Factors.Any(factor => factor.Degree < 2) == true;
        string[] suitable = hasKinks ? ["nelder-mead", "cma-es"] : preferred;
        if (problem.IsConstrained)
        {
            suitable = ["sqp", "augmented-lagrangian", "squared-penalty"];
        }

        IOptimizer optimizer = parts.CreateChosen<IOptimizer>(chosen ?? parts.FirstOptimizer(suitable));
        if (!HandlesConstraints(optimizer, problem))
        {
            IEnumerable<string> able = parts
                .Names<IOptimizer>()
                .Where(name => HandlesConstraints(parts.Create<IOptimizer>(name), problem));
            throw new InputException(
                $"'{chosen}' cannot handle this study's constraints. Choose {string.Join(" or ", able)}.",
                Key
            );
        }

        if (optimizer.Traits.NeedsResiduals && problem.Study.Objective?.HasResiduals != true)
        {
            throw new InputException(
                $"'{chosen}' needs a sum of squares to minimize, such as (a - 1)^2 + 3*(b - 2)^2. "
                    + "Rewrite the objective or choose another optimizer.",
                Key
            );
        }

        if (chosen is not null && hasKinks && optimizer.Traits.Needs != Derivatives.None)
        {
            throw new InputException(
                $"'{chosen}' needs derivatives, which a basis of degree 1 does not have. "
                    + "Raise basis.degree to 3, or choose nelder-mead.",
                Key
            );
        }

        return optimizer;
    }

    private static bool HandlesConstraints(IOptimizer optimizer, StudyProblem problem)
    {
        bool handlesInequalities = optimizer.Traits.HandlesInequalities || problem.Inequalities.Length == 0;
        bool handlesEqualities = optimizer.Traits.HandlesEqualities || problem.Equalities.Length == 0;
        return handlesInequalities && handlesEqualities;
    }
}
