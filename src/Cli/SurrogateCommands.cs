using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Files;
using PluginSparse.Host.Export;
using PluginSparse.Host.Results;
using PluginSparse.Surrogates;

namespace PluginSparse.Cli;

/// <summary>The commands that work on a stored surrogate. They load plugins only for a third party's kind.</summary>
internal static class SurrogateCommands
{
    private static readonly Argument<string> s_surrogate = new("SURROGATE")
    {
        Description = "A surrogate.json, or the result folder that holds it.",
    };
    private static readonly Argument<string> s_points = new("POINTS")
    {
        Description = "A CSV file or a workbook with a column for each parameter, or - for standard input.",
    };
    private static readonly Option<bool> s_deviation = new("--sd")
    {
        Description = "Add the standard deviation of each prediction.",
    };
    private static readonly Option<bool> s_gradient = new("--gradient") { Description = "Add the first derivatives." };
    private static readonly Option<bool> s_hessian = new("--hessian") { Description = "Add the second derivatives." };
    private static readonly Option<bool> s_outside = new("--outside")
    {
        Description = "Add a column that names the parameters outside the range of the runs.",
    };
    private static readonly Option<bool> s_extrapolate = new("--extrapolate")
    {
        Description = "Allow points outside the box.",
    };
    private static readonly Option<string> s_language = new Option<string>("--to")
    {
        Description = "The language.",
        Required = true,
    }.AcceptOnlyFromAmong([.. SourceExport.Languages]);

    public static Command Eval() =>
        OnSurrogate(
            new Command("eval", "Evaluates a surrogate at the points of a table.")
            {
                s_points,
                s_deviation,
                s_gradient,
                s_hessian,
                s_outside,
                s_extrapolate,
            },
            Evaluate
        );

    public static Command Analyze() =>
        OnSurrogate(
            new Command("analyze", "Prints the integral, mean, variance and Sobol indices of each output.")
            {
                Tool.Json,
            },
            Analyze
        );

    public static Command Export() =>
        OnSurrogate(
            new Command(
                "export",
                "Prints a surrogate as one source file without dependencies, with value and gradient."
            )
            {
                s_language,
            },
            Export
        );

    // The action writes to standard output, and returns what to warn of.
    private static Command OnSurrogate(Command command, Func<ParseResult, Surrogate, TextWriter, List<string>> action)
    {
        command.Arguments.Insert(0, s_surrogate);
        command.SetAction(arguments =>
        {
            Surrogate surrogate = Load(arguments);
            using StreamWriter output = Tool.Output();
            List<string> warnings = action(arguments, surrogate, output);
            output.Flush();
            warnings.ForEach(warning => Console.Error.WriteLine($"warning: {warning}"));
        });
        return command;
    }

    private static Surrogate Load(ParseResult arguments)
    {
        string path = arguments.GetRequiredValue(s_surrogate);
        string file = Directory.Exists(path) ? Path.Combine(path, "surrogate.json") : path;
        return SurrogateFile.Read(file, name => FindPlugin(arguments, name));
    }

    // The plugins stay loaded for as long as the command runs.
    private static ISurrogate? FindPlugin(ParseResult arguments, string name) =>
        Tool.Services(arguments, new Terminal()).GetRequiredService<StudyRunner>().FindSurrogate(name);

    private static List<string> Evaluate(ParseResult arguments, Surrogate surrogate, TextWriter output)
    {
        var options = new TableOptions
        {
            Deviation = arguments.GetValue(s_deviation),
            Gradient = arguments.GetValue(s_gradient),
            Hessian = arguments.GetValue(s_hessian),
            Outside = arguments.GetValue(s_outside),
            Extrapolate = arguments.GetValue(s_extrapolate),
        };
        var table = new SurrogateTable(surrogate, options);
        using CsvReader input = Tool.OpenTable(arguments.GetRequiredValue(s_points), table.Columns);
        return table.Write(input, output);
    }

    private static List<string> Analyze(ParseResult arguments, Surrogate surrogate, TextWriter output)
    {
        IReadOnlyList<Analysis> analyses = Analysis.Of(surrogate);
        if (arguments.GetValue(Tool.Json))
        {
            output.WriteLine(ResultJson.Text(ResultJson.Of(surrogate, analyses)));
        }
        else
        {
            AnalysisPrinter.Print(surrogate, analyses, output);
        }

        return [.. surrogate.Errors.Where(error => !error.Trusted).Select(Roughness)];
    }

    private static string Roughness(ErrorEstimate error) =>
        $"The surrogate of '{error.Output}' is off by about {Numbers.Percent(error.Relative)} of its spread, "
        + "so its figures are rough.";

    private static List<string> Export(ParseResult arguments, Surrogate surrogate, TextWriter output)
    {
        SourceExport.Write(surrogate, arguments.GetRequiredValue(s_language), output);
        return [];
    }
}
