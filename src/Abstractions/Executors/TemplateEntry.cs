namespace PluginSparse;

/// <summary>What a run's folder keeps of a file, link or folder among the templates, apart from a file's bytes.</summary>
public sealed record TemplateEntry
{
    /// <summary>A file's permissions; null where the system has none.</summary>
    public UnixFileMode? Mode { get; init; }

    /// <summary>Where it leads, if it is a symbolic link.</summary>
    public string? LinkTarget { get; init; }

    /// <summary>Whether it is a folder, or a link to one.</summary>
    public bool IsFolder { get; init; }
}
