using System.CommandLine;
using PluginSparse.Host;

namespace PluginSparse.Cli;

/// <summary>Writes a first study for a new user.</summary>
internal static class InitCommand
{
    private const string UsualName = "study.toml";

    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "The study file to write.",
            DefaultValueFactory = _ => UsualName,
        };
        var command = new Command("init", "Writes a commented starting study.") { file };
        command.SetAction(arguments => Write(arguments.GetRequiredValue(file)));
        return command;
    }

    private static void Write(string target)
    {
        bool isFolder = target.Length == 0 || Directory.Exists(target);
        string path = isFolder ? Path.Combine(target, UsualName) : target;
        if (Path.Exists(path))
        {
            throw new InputException(
                $"{path}: this file exists, and init overwrites nothing. Name another: pluginsparse init NAME.toml"
            );
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllText(path, Resources.Text("starter.toml"));
        Console.Error.WriteLine(
            $"Wrote {path}. Run it with: pluginsparse run {path}\n"
                + $"Once it names your simulator, check one run with: pluginsparse try {path}"
        );
    }
}
