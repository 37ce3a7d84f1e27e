using System.Runtime.InteropServices;

namespace PluginSparse.Cli;

/// <summary>
/// Turns the first Ctrl+C or termination into a cancellation. A second one ends the process at once. So does a hang-up,
/// since a dropped connection must not cancel a cluster's jobs.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // Wrappers such as `timeout` and `dotnet run` pass one interrupt on twice within an instant.
    private const int SameInterruptMilliseconds = 500;

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long? _firstAt;

    public Interruption() =>
        _registrations = [
            .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal =>
                PosixSignalRegistration.Create(signal, Handle)
            ),
        ];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _source.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        _firstAt ??= Environment.TickCount64;
        context.Cancel = Environment.TickCount64 - _firstAt < SameInterruptMilliseconds;
        _ = _source.CancelAsync();
    }
}
