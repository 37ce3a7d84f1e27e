using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PluginSparse;

namespace LibraryExamples;

internal static class WatchAndCancel
{
    public static async Task RunAsync()
    {
        // With the package Microsoft.Extensions.Logging, AddLogging serves as well as a logger of one's own.
        using ServiceProvider services = new ServiceCollection().AddSingleton<ILogger, PrintingLogger>().AddPluginSparse().BuildServiceProvider();
        StudyRunner runner = services.GetRequiredService<StudyRunner>();
        StudyDefinition study = new StudyDefinition().Parameter("x", 0, 5).Minimize("f").Budget(30).Function(["f"], SimulateAsync);

        using var cancellation = new CancellationTokenSource();
        var options = new RunOptions { ResultFolder = Directory.CreateTempSubdirectory().FullName };
        StudyResult first = await runner.RunAsync(study, options with { Progress = new StopAfter(10, cancellation) }, cancellation.Token);
        StudyResult second = await runner.RunAsync(study.Minimize("(f - 0.5)^2"), options);
        Console.WriteLine($"{first.Status} after {first.Evaluations.Count} runs, then {second.Status} after {second.NewEvaluations} more");
        Directory.Delete(options.ResultFolder, recursive: true);
    }

    private static async Task<double[]> SimulateAsync(IReadOnlyDictionary<string, double> point, CancellationToken cancellation)
    {
        await Task.Delay(1, cancellation);
        return [Math.Sin(point["x"])];
    }

    private sealed class StopAfter(int runs, CancellationTokenSource cancellation) : IProgress<StudyProgress>
    {
        public void Report(StudyProgress value)
        {
            if (value.Evaluations >= runs)
            {
                cancellation.Cancel();
            }
        }
    }

    private sealed class PrintingLogger : ILogger
    {
        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Console.WriteLine($"log: {formatter(state, exception)}");

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;
    }
}
