using System.Globalization;
using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Cli;

/// <summary>The moments and the Sobol indices of each output, with no more digits than they deserve.</summary>
internal static class AnalysisPrinter
{
    private const int ExactDigits = 10;
    private const int SampledDigits = 4;

    public static void Print(Surrogate surrogate, IEnumerable<Analysis> analyses, TextWriter output)
    {
        foreach (Analysis analysis in analyses)
        {
            bool isExact = analysis.Samples == 0;
            string Moment(double value) => Numbers.Rounded(value, isExact ? ExactDigits : SampledDigits);
            output.WriteLine(
                $"{analysis.Output}: integral {Moment(analysis.Integral)}, mean {Moment(analysis.Mean)}, "
                    + $"variance {Moment(analysis.Variance)}"
            );
            PrintIndices(surrogate, analysis, isExact ? "0.000000" : "0.000", output);
            output.WriteLine();
        }
    }

    public static void PrintIndices(Surrogate surrogate, Analysis analysis, string format, TextWriter output)
    {
        List<string[]> rows =
        [
            ["Sobol index", "first", "total"],
        ];
        foreach ((int t, Parameter input) in surrogate.Inputs.Index())
        {
            bool isLogUniform = input.Scale == Scale.Log && input.Values.Count == 0;
            rows.Add([
                isLogUniform ? $"{input.Name} (log-uniform)" : input.Name,
                analysis.FirstOrder[t].ToString(format, CultureInfo.InvariantCulture),
                analysis.Total[t].ToString(format, CultureInfo.InvariantCulture),
            ]);
        }

        Tool.Table(output, rows, "  ");
    }
}
