using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Sessions;
using PluginSparse.Host.Settings;

namespace PluginSparse.Cli;

/// <summary>The commands that work on a study.</summary>
internal static class StudyCommands
{
    private static readonly Argument<string> s_study = new("STUDY") { Description = "The study file." };
    private static readonly Option<string> s_out = new("--out")
    {
        Description = "The result folder; NAME.results beside NAME.toml by default.",
        HelpName = "DIR",
    };
    private static readonly Option<string[]> s_set = new("--set")
    {
        Description = "Overrides a key of the study, such as budget=500. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    public static Option<bool> KeepRuns { get; } =
        new("--keep-runs") { Description = "Use the recorded runs although the simulator has changed." };

    public static Option<bool> DropRuns { get; } =
        new("--drop-runs") { Description = "Move the recorded runs into a subfolder and start afresh." };

    public static Option<bool> RetryFailed { get; } =
        new("--retry-failed") { Description = "Make the failed runs again." };

    public static Command Run() =>
        OnStudy(
            new Command("run", "Runs or resumes a study.") { Tool.Json, KeepRuns, DropRuns, RetryFailed },
            RunAsync
        );

    /// <summary>Gives a command the study, its options and its session.</summary>
    public static Command OnStudy(
        Command command,
        Func<ParseResult, StudySession, Terminal, CancellationToken, Task<int>> action
    )
    {
        async Task<int> InSessionAsync(ParseResult arguments)
        {
            using var interruption = new Interruption();
            using var terminal = new Terminal();

            // The plugins load while the study is parsed.
            Task<ServiceProvider> loading = Task.Run(() => Tool.Services(arguments, terminal));
            StudyDefinition study = Load(arguments);
            RunOptions options = Options(arguments, terminal);
            await using ServiceProvider services = await loading;
            using StudySession session = services.GetRequiredService<StudyRunner>().Open(study, options);
            return await action(arguments, session, terminal, interruption.Token);
        }

        command.Arguments.Insert(0, s_study);
        command.Options.Insert(0, s_out);
        command.Options.Insert(1, s_set);
        command.SetAction((arguments, _) => InSessionAsync(arguments));
        return command;
    }

    private static async Task<int> RunAsync(
        ParseResult arguments,
        StudySession session,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        StudyResult result = await session.RunAsync(cancellation);
        terminal.Dispose();
        ResultPrinter.Print(result, session.Folder!.Path, arguments.GetValue(Tool.Json));
        return ExitCode.Of(result.Status);
    }

    private static StudyDefinition Load(ParseResult arguments)
    {
        var study = StudyDefinition.Load(arguments.GetRequiredValue(s_study));
        string program = Environment.ProcessPath!;
        bool isStartedByDotnet = Path.GetFileNameWithoutExtension(program) == "dotnet";
        study.ToolCommand = isStartedByDotnet ? [program, typeof(Tool).Assembly.Location] : [program];
        foreach (string assignment in arguments.GetValue(s_set) ?? [])
        {
            TomlSettings.Assign(study.Root, assignment);
        }

        return study;
    }

    private static RunOptions Options(ParseResult arguments, Terminal terminal)
    {
        string? folder = arguments.GetValue(s_out);
        string besideStudy = Path.ChangeExtension(arguments.GetRequiredValue(s_study), ".results");
        return new RunOptions
        {
            ResultFolder = string.IsNullOrEmpty(folder) ? besideStudy : folder,
            Progress = terminal,
            RetryFailed = arguments.GetValue(RetryFailed),
            EarlierRuns = (arguments.GetValue(KeepRuns), arguments.GetValue(DropRuns)) switch
            {
                (true, true) => throw new InputException(
                    "--keep-runs and --drop-runs contradict each other. Pass one of them."
                ),
                (true, _) => EarlierRuns.Keep,
                (_, true) => EarlierRuns.Drop,
                _ => EarlierRuns.Check,
            },
        };
    }
}
