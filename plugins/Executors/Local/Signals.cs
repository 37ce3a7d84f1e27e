using System.Runtime.InteropServices;

namespace PluginSparse.Executors.Local;

/// <summary>What .NET does not offer of POSIX signals. The numbers are the same on Linux and macOS.</summary>
internal static class Signals
{
    public const int Kill = 9;
    public const int Terminate = 15;

    private const int BrokenPipe = 13;
    private const nint Ignored = 1;

    private static readonly Lazy<KillFunction> s_kill = new(() => Function<KillFunction>("kill"));
    private static readonly Lock s_lock = new();
    private static bool s_pipeIsHandled;

    private delegate int KillFunction(int process, int signal);

    private delegate nint SignalFunction(int signal, nint handler);

    /// <summary>Sends a signal. A process that has ended meanwhile, or is someone else's, is no error.</summary>
    public static void Send(int process, int signal) => _ = s_kill.Value(process, signal);

    /// <summary>
    /// .NET ignores SIGPIPE, and children inherit that, so <c>producer | head -1</c> would never end. A handler that does
    /// nothing is the same to this process, but children get the default in its place.
    /// </summary>
    public static void LetChildrenHaveBrokenPipes()
    {
        lock (s_lock)
        {
            if (s_pipeIsHandled || OperatingSystem.IsWindows())
            {
                return;
            }

            // Managed code may not run in a handler. getpid may, and has no effect.
            SignalFunction signal = Function<SignalFunction>("signal");
            nint before = signal(BrokenPipe, Address("getpid"));
            if (before != Ignored)
            {
                // The program that hosts the library has made its own choice.
                signal(BrokenPipe, before);
            }

            s_pipeIsHandled = true;
        }
    }

    private static nint Address(string name) => NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), name);

    private static T Function<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(Address(name));
}
