namespace PluginSparse.Surrogates;

/// <summary>For an application that is built on the structure of one kind of surrogate.</summary>
public static class SurrogateChoice
{
    /// <summary>Lets a study name this surrogate, and refuses any other.</summary>
    /// <param name="parts">The installed parts.</param>
    /// <param name="name">The surrogate that the application works with.</param>
    /// <param name="reason">A sentence on why no other will do.</param>
    /// <exception cref="InputException">The study names another.</exception>
    public static void RequireSurrogate(this IPartProvider parts, string name, string reason)
    {
        string? chosen = parts.ChosenName<ISurrogate>();
        if (chosen == name)
        {
            // This checks the rest of its table.
            parts.CreateChosen<ISurrogate>(name);
        }
        else if (chosen is not null)
        {
            throw new InputException(
                $"{reason} So it cannot use '{chosen}'. Remove [surrogate]; [basis] and [grid] choose its splines.",
                "surrogate.name"
            );
        }
    }
}
