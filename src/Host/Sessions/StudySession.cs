using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Results;
using PluginSparse.Host.Simulators;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Sessions;

/// <summary>One command's hold on a study: its checked parts, its folder and its journal.</summary>
internal sealed class StudySession : IDisposable
{
    private readonly RunOptions _options;
    private readonly IServiceScope _scope;
    private readonly PartProvider _parts;
    private readonly ILogger _logger;
    private readonly Execution _execution;

    // Where a command's runs go when the caller wants nothing stored.
    private readonly ResultFolder _scratch = new(Path.Combine(Path.GetTempPath(), $"pluginsparse-{Guid.NewGuid():N}"));
    private IApplication? _unusedApplication;
    private Journal? _journal;
    private int _told;

    /// <summary>Finds every fault of the study before anything is written or run.</summary>
    public StudySession(
        StudyDefinition definition,
        RunOptions options,
        IServiceScope scope,
        PartCatalog catalog,
        ILogger logger
    )
    {
        _options = options;
        _scope = scope;
        _logger = logger;
        _parts = scope.ServiceProvider.GetRequiredService<PartProvider>();
        Folder = options.ResultFolder is null ? null : new ResultFolder(options.ResultFolder);
        try
        {
            Study = new CheckedStudy(definition, catalog);
            _parts.Study = Study;
            _execution = Execution.Of(Study, _parts);
            _unusedApplication = _parts.CreateApplication();
        }
        catch (InputException error) when (error.Key is not null)
        {
            throw definition.Root.Locate(error);
        }
    }

    public CheckedStudy Study { get; }

    public ResultFolder? Folder { get; }

    /// <summary>Runs the study and writes its results.</summary>
    public Task<StudyResult> RunAsync(CancellationToken cancellation) =>
        WithJournalAsync(journal => RunAsync(journal, _execution, null, cancellation));

    /// <summary>Takes the study as far as it goes without a run, whatever its executor, and writes its results.</summary>
    public Task<StudyResult> HandOutAsync(CancellationToken cancellation) =>
        WithJournalAsync(journal => RunAsync(journal, _execution.HandingOut(), null, cancellation));

    /// <summary>Gives runs to the user: all that are due or, with a count, that many which nobody has taken yet.</summary>
    public Task<(StudyResult Result, KeyValuePair<int, double[]>[] Runs)> AskAsync(
        int? count,
        CancellationToken cancellation
    ) =>
        WithJournalAsync(async journal =>
        {
            StudyResult result = await RunAsync(journal, _execution.HandingOut(), count, cancellation);
            KeyValuePair<int, double[]>[] runs = result.Status == StudyStatus.Waiting ? [.. result.Due] : [];
            if (count is int most)
            {
                runs = [.. runs.Where(run => !journal.Runs.Taken.Contains(run.Key)).Take(most)];
            }

            journal.Take(runs.Select(run => run.Key));
            journal.Commit();
            return (result, runs);
        });

    /// <summary>Records a table of results.</summary>
    public Task<ToldResults> TellAsync(Func<Journal, ToldResults> open, CancellationToken cancellation) =>
        WithJournalAsync(async journal =>
        {
            ToldResults table = open(journal);

            // The first points are the same each time, so their results may come without having been asked for.
            bool hasNotBegun = journal.Runs.Finished.Count + journal.Runs.Due.Count == 0;
            if (hasNotBegun && !table.MayAdd)
            {
                await HandOutAsync(cancellation);
            }

            _told = table.Record();
            string known = table.Known > 0 ? $" {table.Known} were known already." : "";
            string blank =
                table.Blank > 0
                    ? $" {table.Blank} rows without a result stay due; write 'failed' where a run gave none."
                    : "";
            _logger.LogInformation("Recorded {Count} results.{Known}{Blank}", _told, known, blank);
            if (table.Moved > 0)
            {
                _logger.LogInformation(
                    "{Count} of them were made at other settings than asked for, and are recorded so. "
                        + "If a parameter can be set only in steps, give it a step in the study.",
                    table.Moved
                );
            }

            return table;
        });

    /// <summary>Prepares one run outside the budget. The folder is taken, since runs may share files.</summary>
    public TrialRun Try(string? at)
    {
        double[] point = TrialPoint.Read(Study, at);
        Folder?.Lock();
        return new TrialRun(Study, _execution, point, Path.Combine((Folder ?? _scratch).Path, "try"));
    }

    public void Dispose()
    {
        _journal?.Dispose();
        Folder?.Dispose();
        _scope.Dispose();
        _scratch.Dispose();
        if (Directory.Exists(_scratch.Path))
        {
            Directory.Delete(_scratch.Path, recursive: true);
        }
    }

    private async Task<StudyResult> RunAsync(
        Journal journal,
        Execution execution,
        int? wanted,
        CancellationToken cancellation
    )
    {
        StudyContext context = _scope.ServiceProvider.GetRequiredService<StudyContext>();
        context.Folder = Folder;
        var call = new StudyCall(Study, journal, execution, _options, _logger)
        {
            Context = context,
            RunFolders = Folder ?? _scratch,
            NextApplication = NextApplication,
            Wanted = wanted,
        };
        (StudyStatus status, ApplicationResult outcome, int newRuns) = await call.RunAsync(cancellation);
        var result = new StudyResult(Study, journal, status, outcome, _told + newRuns);
        if (Folder is not null)
        {
            ResultFiles.Write(result, Folder, _logger);
        }

        return result;
    }

    private IApplication NextApplication()
    {
        IApplication application = _unusedApplication ?? _parts.CreateApplication();
        _unusedApplication = null;
        return application;
    }

    private async Task<T> WithJournalAsync<T>(Func<Journal, Task<T>> work)
    {
        try
        {
            _journal ??= JournalOpening.Open(Study, Folder, _options, _logger);
            return await work(_journal);
        }
        catch (InputException error) when (error.Key is not null)
        {
            throw Study.Root.Locate(error);
        }
        catch (Exception error) when (Folder is not null && ResultFolder.IsWriteFault(error))
        {
            throw Folder.Unwritable(error);
        }
    }
}
