using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Results;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Runs;

/// <summary>One call on a study: checks it, takes its folder, and lets the application try until it accounts for all runs.</summary>
internal sealed class StudySession : IDisposable
{
    // A descent needs about this many rounds to converge, however large they are.
    private const int Rounds = 20;

    private readonly RunOptions _options;
    private readonly IServiceScope _scope;
    private readonly PartProvider _parts;
    private readonly ILogger _logger;
    private readonly IExecutor? _executor;
    private readonly int _parallel;

    // Where a command's runs go when the caller wants nothing stored.
    private readonly ResultFolder _scratch = new(Path.Combine(Path.GetTempPath(), $"pluginsparse-{Guid.NewGuid():N}"));
    private IApplication _application;
    private Journal? _journal;
    private bool _isByHand;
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
        (_options, _scope, _logger, _parts) = (
            options,
            scope,
            logger,
            scope.ServiceProvider.GetRequiredService<PartProvider>()
        );
        Folder = options.ResultFolder is null ? null : new ResultFolder(options.ResultFolder);
        try
        {
            _parts.Study = Study = new CheckedStudy(definition, catalog);
            _isByHand = Study.Function is null && Study.Simulator is { Command.Count: 0 };
            _executor =
                Study.Simulator is null ? null
                : Study.Function is { } function ? new FunctionExecutor(Study.Simulator, function)
                : _parts.CreateChosen<IExecutor>(_isByHand ? "manual" : "local");
            _executor = Study.CacheIdentity is { } identity ? new CachingExecutor(_executor!, identity) : _executor;
            _parallel = Study.SimulatorKeys.Parallel
                ?? (
                    _executor?.PrefersBatches == true
                        ? Math.Max(Study.Study.Space.Dimension + 2, (Study.Study.Budget ?? 0) / Rounds)
                        : 1
                );
            _application = _parts.CreateApplication();
        }
        catch (InputException error) when (error.Key is not null)
        {
            throw definition.Root.Locate(error);
        }
    }

    public CheckedStudy Study { get; }

    public ResultFolder? Folder { get; }

    /// <summary>Takes the folder and reads its journal, which has to be of this simulator.</summary>
    private Journal OpenJournal()
    {
        Folder?.Lock();
        if (_options.EarlierRuns == EarlierRuns.Drop && Folder?.SetAside() is { } moved)
        {
            _logger.LogInformation("The earlier runs were moved to {Folder}.", moved);
        }

        _journal = new Journal(Folder?.Journal, Study);
        const string Drop =
            "--drop-runs to move them into a subfolder and start afresh, or choose another folder with --out";
        if (_journal.Misfit is { } misfit)
        {
            throw new InputException(
                $"{Folder?.Journal}: the runs recorded here do not fit this study: {misfit}. Undo that change to keep them, pass {Drop}."
            );
        }

        if (_journal.Changes is [_, ..] changes && _options.EarlierRuns != EarlierRuns.Keep)
        {
            throw new InputException(
                $"{Folder?.Journal}: the simulator has changed since its {_journal.Finished.Count} runs were made: {string.Join(", ", changes)}. "
                    + $"Pass --keep-runs to keep them if their results still hold, {Drop}."
            );
        }

        _journal.AdoptSimulator();
        return _journal;
    }

    /// <summary>Runs the study and writes its results.</summary>
    /// <param name="cancellation">Interrupts it.</param>
    /// <param name="byHand">Whether to leave due runs to the user, whatever the study's executor.</param>
    public Task<StudyResult> RunAsync(CancellationToken cancellation, bool byHand = false) =>
        WithJournalAsync(async journal =>
        {
            _isByHand |= byHand;

            // A simulator that has never worked was at fault, not its points.
            if (journal.Failures > 0 && (_options.RetryFailed || (journal.Successes == 0 && !_isByHand)))
            {
                journal.RetryFailed();
            }

            foreach (
                string doubt in Study.Simulator is { } simulator && !_isByHand && journal.Successes == 0
                    ? SimulatorReader.Doubts(simulator)
                    : []
            )
            {
                _logger.LogWarning("{Warning}", doubt);
            }

            journal.Commit();
            var dispatcher = new Dispatcher(
                Study,
                journal,
                _executor,
                Folder ?? _scratch,
                _options.Progress,
                cancellation
            )
            {
                OnlyHandsOut = byHand,
            };
            StudyContext context = _scope.ServiceProvider.GetRequiredService<StudyContext>();
            (context.Folder, context.OnReport) = (Folder, dispatcher.Report);
            (StudyStatus status, ApplicationResult outcome) = await AttemptAsync(journal, dispatcher, cancellation);
            journal.Commit();
            context.Tidy();
            var result = new StudyResult(Study, journal, status, outcome, _told + dispatcher.NewRuns);
            if (Folder is not null)
            {
                ResultFiles.Write(result, Folder);
            }

            return result;
        });

    /// <summary>Records a table of results.</summary>
    public Task TellAsync(Func<Journal, ToldResults> open, CancellationToken cancellation) =>
        WithJournalAsync(async journal =>
        {
            ToldResults table = open(journal);

            // The first points are the same each time, so their results may come without having been asked for.
            if (journal.Finished.Count + journal.Due.Count == 0 && !table.MayAdd)
            {
                await RunAsync(cancellation, byHand: true);
                _application = _parts.CreateApplication();
            }

            _told = table.Record();
            _logger.LogInformation(
                "Recorded {Count} results.{Known}{Blank}",
                _told,
                table.Known > 0 ? $" {table.Known} were known already." : "",
                table.Blank > 0
                    ? $" {table.Blank} rows without a result stay due; write 'failed' where a run gave none."
                    : ""
            );
            return table;
        });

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

    private async Task<T> WithJournalAsync<T>(Func<Journal, Task<T>> work)
    {
        try
        {
            return await work(_journal ?? OpenJournal());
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

    private async Task<(StudyStatus, ApplicationResult)> AttemptAsync(
        Journal journal,
        Dispatcher dispatcher,
        CancellationToken cancellation
    )
    {
        try
        {
            while (true)
            {
                var evaluator = new Evaluator(Study.Study, journal, dispatcher, _parallel, cancellation);
                if (await TryAsync(evaluator, cancellation) is { } outcome && !evaluator.HasUnseenRuns)
                {
                    return journal is { Successes: 0, Failures: > 0 } && !_isByHand
                        ? throw dispatcher.GiveUp()
                        : (outcome.Failed ? StudyStatus.Failed : StudyStatus.Finished, outcome);
                }

                await dispatcher.RunAsync(evaluator.Outstanding);
                journal.Restart();
                _logger.LogInformation("Going on from {Count} earlier runs.", journal.Finished.Count);
                _application = _parts.CreateApplication();
            }
        }
        catch (WaitingException)
        {
            return (StudyStatus.Waiting, new ApplicationResult("runs are due"));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return (StudyStatus.Interrupted, new ApplicationResult("interrupted"));
        }
        catch (SimulatorException error)
        {
            return (StudyStatus.Failed, new ApplicationResult(error.Message));
        }
    }

    private async Task<ApplicationResult?> TryAsync(Evaluator evaluator, CancellationToken cancellation)
    {
        try
        {
            return await _application.RunAsync(evaluator, cancellation);
        }
        catch (DivergenceException)
        {
            return null;
        }
        catch (HierarchizationException error)
        {
            return new ApplicationResult($"no surrogate could be fitted: {error.Message}") { Failed = true };
        }
    }
}
