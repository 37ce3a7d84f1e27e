using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The thesis' market (section 8.4), with the defaults and at the sizes for which the thesis gives an Euler error.
/// Arguments are numbers of stocks, or STOCKS:POLICY_POINTS, and settings KEY=VALUE.
/// </summary>
internal static class PortfolioBenchmark
{
    private static readonly Dictionary<string, string> s_thesis = new()
    {
        ["2:129"] = "5.3e-3",
        ["2:889"] = "2.1e-4",
        ["2:5159"] = "1.2e-5",
        ["4:4252"] = "2.0e-2",
        ["5:12572"] = "1.9e-2",
    };

    public static async Task RunAsync(string[] arguments)
    {
        string[] settings = [.. arguments.Where(argument => argument.Contains('=', StringComparison.Ordinal))];
        string[] cases =
            arguments.Length > settings.Length
                ? [.. arguments.Except(settings)]
                : ["1", "2:129", "2", "2:889", "2:5159", "3", "4", "5"];
        Bench.Header(
            "Stocks",
            "Policy points",
            "Euler error",
            "Thesis",
            "Policy error",
            "Inner problems",
            "Retried",
            "Wall time",
            "CPU time",
            "Peak memory so far",
            "Stock fractions"
        );
        foreach (string size in cases)
        {
            var study = new StudyDefinition();
            IEnumerable<string> own = size.Split(':')
                .Zip(["stocks", "policy_points"], (number, key) => $"portfolio.{key}={number}");
            study.With(["application=portfolio", .. own, .. settings]);
            long start = Stopwatch.GetTimestamp();
            TimeSpan used = Environment.CpuUsage.TotalTime;
            JsonObject details = (await Bench.Runner.RunAsync(study)).Details!;
            Bench.Row(
                details["stocks"],
                $"{(int)details["policy_points"]!:N0}",
                $"{(double)details["euler_error"]!:0.0e0}",
                s_thesis.GetValueOrDefault(size),
                $"{(double)details["policy_error"]!:0.0e0}",
                $"{(long)details["inner_problems"]!["total"]!:N0}",
                details["inner_problems"]!["retried"],
                Bench.Time(Stopwatch.GetElapsedTime(start).TotalSeconds),
                Bench.Time((Environment.CpuUsage.TotalTime - used).TotalSeconds),
                $"{Bench.PeakMegabytes:0} MB",
                string.Join(
                    ", ",
                    details["simulation"]!["stock_fractions"]!.AsArray().Select(share => $"{(double)share!:0.000}")
                )
            );
        }
    }
}
