namespace PluginSparse.Applications.Optimization;

/// <summary>Creates the study's search, and refuses one that does not handle all that the study needs.</summary>
internal static class SearchChoice
{
    /// <exception cref="InputException">The search does not suit the study.</exception>
    public static ISearch Create(Study study, IPartProvider parts)
    {
        string name = parts.ChosenName<ISearch>() ?? parts.DefaultName<ISearch>();
        ISearch search = parts.CreateChosen<ISearch>(name);
        List<string> unhandled = Unhandled(study, search.Traits);
        if (unhandled.Count == 0)
        {
            return search;
        }

        string[] able = [.. parts.Names<ISearch>().Where(other => other != name && Suits(study, parts, other))];
        string cure = able.Length > 0 ? $"Choose {string.Join(" or ", able)}." : "No installed search does.";
        throw new InputException(
            $"The search '{name}' does not handle {string.Join(" or ", unhandled)}. {cure}",
            "search.method"
        );
    }

    private static List<string> Unhandled(Study study, SearchTraits traits)
    {
        List<string> unhandled = [];
        if (study.Constraints.Count > 0 && !traits.HandlesConstraints)
        {
            unhandled.Add("constraints");
        }

        if (study.Space.HasLabels && !traits.HandlesLabels)
        {
            unhandled.Add("parameters with labels");
        }

        if (study.Objectives.Count > 1 && !traits.HandlesSeveralObjectives)
        {
            unhandled.Add("several objectives");
        }

        return unhandled;
    }

    private static bool Suits(Study study, IPartProvider parts, string name)
    {
        try
        {
            return Unhandled(study, parts.Create<ISearch>(name).Traits).Count == 0;
        }
        catch (InputException)
        {
            // It refuses this study for a reason of its own.
            return false;
        }
    }
}
