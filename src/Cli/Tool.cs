using System.CommandLine;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace PluginSparse.Cli;

/// <summary>What all commands share: the plugins, and standard output.</summary>
internal static class Tool
{
    private const int BufferSize = 1 << 16;

    public static Option<string[]> PluginFolders { get; } =
        new("--plugins")
        {
            Description = "A further folder with one folder per plugin. May be repeated; the first has precedence.",
            HelpName = "DIR",
            Recursive = true,
        };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON." };

    public static ServiceProvider Services(ParseResult arguments, Terminal terminal) =>
        new ServiceCollection()
            .AddSingleton<ILoggerFactory>(terminal)
            .AddPluginSparse(arguments.GetValue(PluginFolders) ?? [])
            .BuildServiceProvider();

    /// <summary>Buffered standard output, in UTF-8 whatever the locale. Only a console of Windows gets its own code page.</summary>
    public static StreamWriter Output()
    {
        bool isWindowsConsole = OperatingSystem.IsWindows() && !Console.IsOutputRedirected;
        Encoding encoding = isWindowsConsole ? Console.Out.Encoding : new UTF8Encoding(false);
        return new StreamWriter(Console.OpenStandardOutput(), encoding, BufferSize) { NewLine = "\n" };
    }

    /// <summary>A CSV file or, for the path -, standard input.</summary>
    public static Files.CsvReader OpenTable(string path, IReadOnlyList<string> columns) =>
        path == "-"
            ? new Files.CsvReader("standard input", Console.OpenStandardInput(), columns)
            : new Files.CsvReader(path, columns);

    /// <summary>Prints rows with their columns lined up.</summary>
    public static void Table(TextWriter output, IEnumerable<string[]> rows, string indent = "")
    {
        string[][] all = [.. rows];
        int[] widths = new int[all.Select(row => row.Length).DefaultIfEmpty().Max()];
        foreach (string[] row in all)
        {
            // A row's last cell may run on, and widens no column.
            for (int k = 0; k < row.Length - 1; k++)
            {
                widths[k] = Math.Max(widths[k], row[k].Length);
            }
        }

        foreach (string[] row in all)
        {
            output.WriteLine((indent + string.Join("  ", row.Select((cell, k) => cell.PadRight(widths[k])))).TrimEnd());
        }
    }
}
