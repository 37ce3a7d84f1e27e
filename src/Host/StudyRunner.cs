using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Sessions;
using PluginSparse.Surrogates;

namespace PluginSparse;

/// <summary>What to do with recorded runs that were made with another command, template or script.</summary>
public enum EarlierRuns
{
    /// <summary>Refuse to go on, and say what has changed.</summary>
    Check,

    /// <summary>Use them: the change does not affect the results.</summary>
    Keep,

    /// <summary>Move all recorded runs into a subfolder and start afresh, whether or not anything has changed.</summary>
    Drop,
}

/// <summary>How to run a study.</summary>
public sealed record RunOptions
{
    /// <summary>The folder for the journal and the results. Without one nothing is stored, and nothing can resume.</summary>
    public string? ResultFolder { get; init; }

    /// <summary>Told after each run.</summary>
    public IProgress<StudyProgress>? Progress { get; init; }

    /// <summary>What to do with runs of a simulator that has changed.</summary>
    public EarlierRuns EarlierRuns { get; init; }

    /// <summary>Whether the runs in which the simulator failed are made again, at no further budget.</summary>
    public bool RetryFailed { get; init; }
}

/// <summary>Runs studies. Get it from a container after <see cref="PluginSparseServices.AddPluginSparse"/>.</summary>
public sealed class StudyRunner
{
    private readonly IServiceScopeFactory _scopes;
    private readonly PartCatalog _catalog;
    private readonly ILogger _logger;

    internal StudyRunner(IServiceScopeFactory scopes, PartCatalog catalog, ILogger logger)
    {
        _scopes = scopes;
        _catalog = catalog;
        _logger = logger;
        catalog.Warnings.ForEach(warning => logger.LogWarning("{Warning}", warning));
    }

    /// <summary>Runs or resumes a study. Cancellation gives a result too, with the status <see cref="StudyStatus.Interrupted"/>.</summary>
    /// <exception cref="InputException">The study or its result folder has a fault that the user must mend.</exception>
    public async Task<StudyResult> RunAsync(
        StudyDefinition study,
        RunOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using StudySession session = Open(study, options);

        // Parts await without a thought for a caller's user interface thread, so they are kept away from it.
        return await Task.Run(() => session.RunAsync(cancellation), CancellationToken.None).ConfigureAwait(false);
    }

    /// <summary>Reads a <c>surrogate.json</c> of any kind, a third party's through its installed plugin.</summary>
    /// <exception cref="InputException">The file is missing or damaged, or its plugin is not installed.</exception>
    public Surrogate LoadSurrogate(string path) => SurrogateFile.Read(path, FindSurrogate);

    internal ISurrogate? FindSurrogate(string name)
    {
        using IServiceScope scope = _scopes.CreateScope();
        IPartProvider parts = scope.ServiceProvider.GetRequiredService<IPartProvider>();
        return parts.Names<ISurrogate>().Contains(name) ? parts.Create<ISurrogate>(name) : null;
    }

    internal StudySession Open(StudyDefinition study, RunOptions? options) =>
        new(study, options ?? new RunOptions(), _scopes.CreateScope(), _catalog, _logger);
}
