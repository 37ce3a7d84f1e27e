using System.Diagnostics;
using Microsoft.Extensions.Logging;
using PluginSparse.Files;

namespace PluginSparse.Cli;

/// <summary>Standard error: messages, and progress as one line that a terminal redraws and a log gets now and then.</summary>
internal sealed class Terminal : ILoggerFactory, ILogger, IProgress<StudyProgress>
{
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
            (_latest, _reportedAt, _isNews) = (value, Stopwatch.GetTimestamp(), true);
            _timer ??= new Timer(_ => Draw(), null, _redraws ? 100 : 2000, _redraws ? 200 : 10_000);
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
        time.TotalDays >= 2 ? $"{time.TotalDays:0} days"
        : time.TotalHours >= 1 ? $"{(int)time.TotalHours} h {time.Minutes} min"
        : time.TotalMinutes >= 2 ? $"{time.TotalMinutes:0} min"
        : $"{Math.Max(time.TotalSeconds, 1):0} s";

    private void Draw()
    {
        lock (_lock)
        {
            if (_latest is not { } now || !(_redraws || _isNews))
            {
                return;
            }

            int filled = (int)(20 * now.Fraction);
            string line =
                (now.Stage ?? $"{now.Evaluations}/{now.Planned} runs")
                + (now.Failed > 0 ? $", {now.Failed} failed" : "")
                + (
                    now.Best is { } best
                        ? $", best {Numbers.Rounded(best.Objective)}{(best.Feasible ? "" : " (infeasible)")}"
                        : ""
                )
                + (
                    now.TimeLeft is { } left
                        ? $", about {Duration(left - Stopwatch.GetElapsedTime(_reportedAt))} left"
                        : ""
                );
            if (_redraws)
            {
                line = $"[{new string('#', filled)}{new string('.', 20 - filled)}] {line}".PadRight(_drawn);
                _drawn = Console.WindowWidth > 1 ? Math.Min(line.Length, Console.WindowWidth - 1) : line.Length;
            }

            Console.Error.Write(_redraws ? "\r" + line[.._drawn] : line + "\n");
            _isNews = false;
        }
    }

    private void Erase()
    {
        Console.Error.Write(_drawn > 0 ? $"\r{new string(' ', _drawn)}\r" : "");
        _drawn = 0;
    }
}
