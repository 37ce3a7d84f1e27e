using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host;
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
            new("run", "Runs or resumes a study.") { Tool.Json, KeepRuns, DropRuns, RetryFailed },
            async (arguments, session, terminal, cancellation) =>
            {
                StudyResult result = await session.RunAsync(cancellation);
                terminal.Dispose();
                ResultPrinter.Print(result, session.Folder!.Path, arguments.GetValue(Tool.Json));
                return ExitCode.Of(result.Status);
            }
        );

    /// <summary>What a cluster job runs for an application's built-in model.</summary>
    public static Command Simulate()
    {
        var values = new Argument<double[]>("VALUES") { Description = "The value of each of the model's parameters." };
        var command = new Command("simulate", "Computes one run of an application's built-in model.")
        {
            s_study,
            values,
        };
        command.Hidden = true;
        command.SetAction(arguments =>
        {
            using var terminal = new Terminal();
            using ServiceProvider services = Tool.Services(arguments, terminal);
            var definition = StudyDefinition.Parse(
                Files.InputFile.ReadText(arguments.GetRequiredValue(s_study), 1 << 24)
            );
            var study = new Host.Studies.CheckedStudy(
                definition,
                services.GetRequiredService<Host.Plugins.PartCatalog>()
            );
            double[] point = arguments.GetRequiredValue(values);
            double[] outputs =
                study.Model?.Simulate is { } simulate
                && point.Length == study.Model.Parameters.Count
                && study.Study.Space.Contains(point)
                    ? simulate(point, CancellationToken.None)
                    : throw new InputException(
                        "The study has no built-in model, or the values do not fit its parameters."
                    );
            Console.WriteLine(string.Join(' ', outputs.Select(Files.Numbers.Exact)));
        });
        return command;
    }

    public static Command Init()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "The study file to write.",
            DefaultValueFactory = _ => "study.toml",
        };
        var command = new Command("init", "Writes a commented starting study.") { file };
        command.SetAction(arguments =>
        {
            string path = arguments.GetRequiredValue(file);
            path = path.Length == 0 || Directory.Exists(path) ? Path.Combine(path, "study.toml") : path;
            if (Path.Exists(path))
            {
                throw new InputException(
                    $"{path}: this file exists, and init overwrites nothing. Name another: pluginsparse init NAME.toml"
                );
            }

            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, Resources.Text("starter.toml"));
            Console.Error.WriteLine($"Wrote {path}. Run it with: pluginsparse run {path}");
        });
        return command;
    }

    /// <summary>Gives a command the study, its options and its session.</summary>
    public static Command OnStudy(
        Command command,
        Func<ParseResult, StudySession, Terminal, CancellationToken, Task<int>> action
    )
    {
        command.Arguments.Insert(0, s_study);
        command.Options.Insert(0, s_out);
        command.Options.Insert(1, s_set);
        command.SetAction(
            async (arguments, _) =>
            {
                using var interruption = new Interruption();
                using var terminal = new Terminal();
                Task<ServiceProvider> loading = Task.Run(
                    () => Tool.Services(arguments, terminal),
                    CancellationToken.None
                );
                string path = arguments.GetRequiredValue(s_study);
                var study = StudyDefinition.Load(path);
                study.ToolCommand =
                    Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
                        ? [Environment.ProcessPath!, typeof(Tool).Assembly.Location]
                        : [Environment.ProcessPath!];
                Array.ForEach(arguments.GetValue(s_set) ?? [], assignment =>
                    TomlSettings.Assign(study.Root, assignment)
                );
                var options = new RunOptions
                {
                    ResultFolder = arguments.GetValue(s_out) is { Length: > 0 } folder
                        ? folder
                        : Path.ChangeExtension(path, ".results"),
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
                await using ServiceProvider services = await loading;
                using StudySession session = services.GetRequiredService<StudyRunner>().Open(study, options);
                return await action(arguments, session, terminal, interruption.Token);
            }
        );
        return command;
    }
}
