namespace PluginSparse;

/// <summary>
/// Makes a part's name the one that is used where a study names none of its kind. If several parts claim one case, the
/// one from the plugin that takes precedence has it.
/// </summary>
/// <param name="when">The studies for which it is the default.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class DefaultPartAttribute(DefaultCase when = DefaultCase.Always) : Attribute
{
    /// <summary>The studies for which it is the default.</summary>
    public DefaultCase When { get; } = when;
}

/// <summary>The studies for which a part is the default.</summary>
public enum DefaultCase
{
    /// <summary>All studies.</summary>
    Always,

    /// <summary>For an application: those with an objective.</summary>
    WithObjective,

    /// <summary>For an application: those without an objective.</summary>
    WithoutObjective,

    /// <summary>For an executor that runs on this machine: those with a command.</summary>
    WithCommand,

    /// <summary>For an executor that leaves the runs to the user: those without a command.</summary>
    WithoutCommand,

    /// <summary>For a surrogate: those that set up a grid, by a basis, a hierarchizer, a refinement or the grid itself.</summary>
    WithGrid,

    /// <summary>For an application: those with an uncertain parameter, with an objective or without.</summary>
    WithUncertainty,
}
