using System.CommandLine;
using PluginSparse;
using PluginSparse.Cli;

var root = new RootCommand("Finds the best design of a slow simulator, or a cheap stand-in for it, from few runs.")
{
    StudyCommands.Run(),
    TryCommand.Create(),
    LabCommands.Ask(),
    LabCommands.Tell(),
    LabCommands.Status(),
    FitCommand.Create(),
    SurrogateCommands.Eval(),
    SurrogateCommands.Analyze(),
    SurrogateCommands.Export(),
    InitCommand.Create(),
    SimulateCommand.Create(),
    PluginCommands.Plugins(),
    Tool.PluginFolders,
};

ParseResult parsed = root.Parse(
    args.Length == 0 ? ["--help"] : args,
    new ParserConfiguration { ResponseFileTokenReplacer = null }
);
try
{
    if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
    {
        string faults = string.Join(" ", parsed.Errors.Select(error => error.Message));
        Command command = parsed.CommandResult.Command;
        string help = command == root ? "--help" : $"{command.Name} --help";
        throw new InputException($"{faults} See 'pluginsparse {help}'.");
    }

    return await parsed.InvokeAsync(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
    );
}
catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return ExitCode.BadInput;
}
catch (Exception error)
{
    Console.Error.WriteLine(
        $"error: PluginSparse or one of its plugins has a fault. The runs recorded so far are kept.\n{error}"
    );
    return ExitCode.NoResult;
}
