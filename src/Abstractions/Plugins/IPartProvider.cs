namespace PluginSparse;

/// <summary>Lets a part use other parts by name, without a reference to their plugins.</summary>
public interface IPartProvider
{
    /// <summary>The names of the installed parts of a contract, in alphabetical order.</summary>
    IReadOnlyList<string> Names<TContract>()
        where TContract : class;

    /// <summary>The name that the study gives in the contract's table, or null if it gives none.</summary>
    string? ChosenName<TContract>()
        where TContract : class;

    /// <summary>The name of the contract's part that has a <see cref="DefaultPartAttribute"/> for all studies.</summary>
    /// <remarks>A provider that knows nothing of defaults answers with the name that a default has by custom.</remarks>
    /// <exception cref="InputException">No such part is installed.</exception>
    string DefaultName<TContract>()
        where TContract : class => "auto";

    /// <summary>
    /// A text that changes whenever the options do that the study gives in the contract's table, and is empty if it gives none.
    /// Store it with saved state that depends on that part.
    /// </summary>
    string ChosenOptions<TContract>()
        where TContract : class;

    /// <summary>A new instance of a part with its default options.</summary>
    /// <exception cref="InputException">No such part is installed.</exception>
    TContract Create<TContract>(string name)
        where TContract : class;

    /// <summary>A new instance of the part that the study names, or else of the fallback, with the study's options.</summary>
    /// <exception cref="InputException">No such part is installed, or the options do not fit it.</exception>
    TContract CreateChosen<TContract>(string fallback)
        where TContract : class;
}
