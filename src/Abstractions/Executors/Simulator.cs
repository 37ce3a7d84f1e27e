namespace PluginSparse;

/// <summary>The user's simulator, as the table <c>[simulator]</c> describes it.</summary>
public sealed record Simulator
{
    /// <summary>The names of the parameters, in the order of a run's point.</summary>
    public required IReadOnlyList<string> Parameters { get; init; }

    /// <summary>The names of the outputs that each run must give.</summary>
    public required IReadOnlyList<string> Outputs { get; init; }

    /// <summary>The full path of the study's folder, in which the command starts unless there is a <see cref="Folder"/>.</summary>
    public required string WorkingFolder { get; init; }

    /// <summary>The folder in which the command starts, with placeholders; null for <see cref="WorkingFolder"/>.</summary>
    public string? Folder { get; init; }

    /// <summary>The program and its arguments, with placeholders; empty if runs are made by hand.</summary>
    public IReadOnlyList<string> Command { get; init; } = [];

    /// <summary>The bytes of each template, by its path within a run's folder.</summary>
    public IReadOnlyDictionary<string, byte[]> Templates { get; init; } = new Dictionary<string, byte[]>();

    /// <summary>The templates' permissions, links and subfolders, by their paths within a run's folder.</summary>
    public IReadOnlyDictionary<string, TemplateEntry> TemplateEntries { get; init; } =
        new Dictionary<string, TemplateEntry>();

    /// <summary>How templates mark a placeholder: the word NAME with the text before and after it.</summary>
    public string Placeholder { get; init; } = "{NAME}";

    /// <summary>The template that the command gets as its standard input; null for none.</summary>
    public string? StandardInput { get; init; }

    /// <summary>By a parameter's name, the texts that its values 0, 1, … stand for, if it has labels.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Labels { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();

    /// <summary>By an output's name, where to find it. Outputs without a rule are looked for in the plain forms.</summary>
    public IReadOnlyDictionary<string, ReadRule> Rules { get; init; } = new Dictionary<string, ReadRule>();

    /// <summary>How the simulator prints numbers.</summary>
    public NumberStyle NumberStyle { get; init; } = new();

    /// <summary>The file that holds the outputs, with placeholders; null for standard output.</summary>
    public string? Results { get; init; }

    /// <summary>The longest that a run may take.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The most runs that may go on at once; null if the study leaves that to the executor.</summary>
    public int? Parallel { get; init; }
}
