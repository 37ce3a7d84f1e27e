namespace PluginSparse.Executors.Local;

/// <summary>Windows runs a batch file through cmd.exe, which takes its arguments for code unless they are quoted its way.</summary>
internal static class BatchFile
{
    /// <summary>The shell that runs batch files.</summary>
    public static string Shell => Path.Combine(Environment.SystemDirectory, "cmd.exe");

    /// <summary>Whether Windows takes a program for a batch file. It passes over dots and spaces at the end of a name.</summary>
    public static bool Is(string program) =>
        Path.GetExtension(program.TrimEnd('.', ' ')).ToUpperInvariant() is ".BAT" or ".CMD";

    /// <summary>What to pass to <see cref="Shell"/>: no start-up commands, no expansion of !NAME!, and the words.</summary>
    /// <exception cref="SimulatorException">A word cannot be kept from being taken for code.</exception>
    public static string ShellArguments(IEnumerable<string> command) =>
        $"/d /v:off /s /c \"{string.Join(' ', command.Select(Quoted))}\"";

    private static string Quoted(string word)
    {
        if (word.Any(letter => letter is '"' or '%' || char.IsControl(letter)))
        {
            throw new SimulatorException(
                $"A batch file cannot be started with '{word.ReplaceLineEndings(" ")}', since Windows would take its "
                    + "quotation mark, % or line break for code. Rename it, or pass it in a template."
            );
        }

        bool isPlain = word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || IsHarmless(letter));
        return isPlain ? word : $"\"{word}\"";
    }

    private static bool IsHarmless(char letter) => letter is '+' or '-' or '.' or '_' or ':' or '/' or '\\';
}
