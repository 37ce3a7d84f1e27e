using System.CommandLine;
using PluginSparse.Files;
using PluginSparse.Host.Export;
using PluginSparse.Host.Results;
using PluginSparse.Surrogates;

namespace PluginSparse.Cli;

/// <summary>The commands that work on a stored surrogate. They load no plugin.</summary>
internal static class SurrogateCommands
{
    private static readonly Argument<string> s_surrogate = new("SURROGATE")
    {
        Description = "A surrogate.json, or the result folder that holds it.",
    };

    public static Command Eval()
    {
        var points = new Argument<string>("POINTS")
        {
            Description = "A CSV file with a column for each parameter, or - for standard input.",
        };
        var gradient = new Option<bool>("--gradient") { Description = "Add the first derivatives." };
        var hessian = new Option<bool>("--hessian") { Description = "Add the second derivatives." };
        var extrapolate = new Option<bool>("--extrapolate") { Description = "Allow points outside the box." };
        var command = new Command("eval", "Evaluates a surrogate at the points of a CSV file.")
        {
            s_surrogate,
            points,
            gradient,
            hessian,
            extrapolate,
        };
        command.SetAction(arguments =>
        {
            var table = new SurrogateTable(
                Load(arguments),
                arguments.GetValue(gradient),
                arguments.GetValue(hessian),
                arguments.GetValue(extrapolate)
            );
            using CsvReader input = Tool.OpenTable(arguments.GetRequiredValue(points), table.Columns);
            using StreamWriter output = Tool.Output();
            table.Write(input, output);
        });
        return command;
    }

    public static Command Analyze()
    {
        var command = new Command("analyze", "Prints the integral, mean, variance and Sobol indices of each output.")
        {
            s_surrogate,
            Tool.Json,
        };
        command.SetAction(arguments =>
        {
            Surrogate surrogate = Load(arguments);
            IReadOnlyList<Analysis> analyses = Analysis.Of(surrogate);
            using StreamWriter output = Tool.Output();
            if (arguments.GetValue(Tool.Json))
            {
                output.WriteLine(ResultJson.Text(ResultJson.Of(surrogate, analyses)));
            }

            foreach (Analysis analysis in arguments.GetValue(Tool.Json) ? [] : analyses)
            {
                output.WriteLine(
                    $"{analysis.Output}: integral {Numbers.Rounded(analysis.Integral, 10)}, mean {Numbers.Rounded(analysis.Mean, 10)}, variance {Numbers.Rounded(analysis.Variance, 10)}"
                );
                IEnumerable<string[]> rows = surrogate.Inputs.Select(
                    (input, t) =>
                        new[]
                        {
                            input.Name + (input.Scale == Scale.Log ? " (log-uniform)" : ""),
                            $"{analysis.FirstOrder[t]:0.000000}",
                            $"{analysis.Total[t]:0.000000}",
                        }
                );
                Tool.Table(
                    output,
                    [
                        ["Sobol index", "first", "total"],
                        .. rows,
                        [],
                    ],
                    "  "
                );
            }

            foreach (ErrorEstimate error in surrogate.Errors.Where(error => !error.Trusted))
            {
                Console.Error.WriteLine(
                    $"warning: The surrogate of '{error.Output}' is off by about {Numbers.Percent(error.Relative)} of its spread, so its figures are rough."
                );
            }
        });
        return command;
    }

    public static Command Export()
    {
        Option<string> language = new Option<string>("--to")
        {
            Description = "The language.",
            Required = true,
        }.AcceptOnlyFromAmong([.. SourceExport.Languages]);
        var command = new Command(
            "export",
            "Prints a surrogate as one source file without dependencies, with value and gradient."
        )
        {
            s_surrogate,
            language,
        };
        command.SetAction(arguments =>
        {
            Surrogate surrogate = Load(arguments);
            using StreamWriter output = Tool.Output();
            SourceExport.Write(surrogate, arguments.GetRequiredValue(language), output);
        });
        return command;
    }

    private static Surrogate Load(ParseResult arguments) =>
        Surrogate.Load(
            arguments.GetRequiredValue(s_surrogate) is var path && Directory.Exists(path)
                ? Path.Combine(path, "surrogate.json")
                : path
        );
}
