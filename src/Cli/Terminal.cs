using System.Diagnostics;
using Microsoft.Extensions.Logging;
using PluginSparse.Files;

namespace PluginSparse.Cli;

/// <summary>Standard error: messages, and progress as one line that a terminal redraws and a log gets now and then.</summary>
internal sealed class Terminal : ILoggerFactory, ILogger, IProgress<StudyProgress>
{
    private const int BarWidth = 20;

    // A terminal is redrawn often. A log gets its first line only if the study takes a while, and then few.
    private static readonly (int First, int Later) s_redrawMilliseconds = (100, 200);
    private static readonly (int First, int Later) s_logMilliseconds = (2000, 10_000);

    private readonly Lock _lock = new();
    private readonly bool _redraws = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private Timer? _timer;
    private StudyProgress? _latest;
    private long _reportedAt;
    private bool _isNews;
    private int _drawn;

    public void Report(StudyProgress value)
    {
        lock (_lock)
        {
            _latest = value;
            _reportedAt = Stopwatch.GetTimestamp();
            _isNews = true;
            (int first, int later) = _redraws ? s_redrawMilliseconds : s_logMilliseconds;
            _timer ??= new Timer(_ => Draw(), null, first, later);
        }
    }

    /// <summary>Takes the progress line away for good.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _timer?.Dispose();
            _latest = null;
            Erase();
        }
    }

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        lock (_lock)
        {
            if (IsEnabled(logLevel))
            {
                Erase();
                Console.Error.WriteLine(
                    (logLevel >= LogLevel.Warning ? "warning: " : "") + formatter(state, exception)
                );
            }
        }
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    private static string Duration(TimeSpan time) =>
        time switch
        {
            { TotalDays: >= 2 } => $"{time.TotalDays:0} days",
            { TotalHours: >= 1 } => $"{(int)time.TotalHours} h {time.Minutes} min",
            { TotalMinutes: >= 2 } => $"{time.TotalMinutes:0} min",
            _ => $"{Math.Max(time.TotalSeconds, 1):0} s",
        };

    private void Draw()
    {
        lock (_lock)
        {
            if (_latest is null)
            {
                return;
            }

            if (_redraws)
            {
                Redraw(_latest);
            }
            else if (_isNews)
            {
                Console.Error.Write(Words(_latest) + "\n");
            }

            _isNews = false;
        }
    }

    private void Redraw(StudyProgress progress)
    {
        string bar = new string('#', (int)(BarWidth * progress.Fraction)).PadRight(BarWidth, '.');
        string line = $"[{bar}] {Words(progress)}".PadRight(_drawn);

        // A line that wraps cannot be drawn over.
        _drawn = Console.WindowWidth > 1 ? Math.Min(line.Length, Console.WindowWidth - 1) : line.Length;
        Console.Error.Write("\r" + line[.._drawn]);
    }

    private string Words(StudyProgress progress)
    {
        List<string> words = [progress.Stage ?? $"{progress.Evaluations}/{progress.Planned} runs"];
        if (progress.Failed > 0)
        {
            words.Add($"{progress.Failed} failed");
        }

        if (progress.FrontSize is int size)
        {
            words.Add($"{size} on the front");
        }

        if (progress.Best is { } best)
        {
            words.Add($"best {Numbers.Rounded(best.Objective)}{(best.Feasible ? "" : " (infeasible)")}");
        }

        if (progress.TimeLeft is { } left)
        {
            words.Add($"about {Duration(left - Stopwatch.GetElapsedTime(_reportedAt))} left");
        }

        return string.Join(", ", words);
    }

    private void Erase()
    {
        if (_drawn > 0)
        {
            Console.Error.Write($"\r{new string(' ', _drawn)}\r");
            _drawn = 0;
        }
    }
}
