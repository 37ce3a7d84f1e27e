using System.Diagnostics;
using System.Globalization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The gaps of the search "surrogate" and of SG++ on the very same boxes. PEER_SGPP names a client that prints points
/// and reads their values. The arguments are a problem of the thesis, a budget, the number of boxes, and any KEY=VALUE settings.
/// </summary>
internal static class ThesisMethodBenchmark
{
    // A gap counts as smaller than another from this factor on.
    private const double Clearly = 2;

    public static async Task RunAsync(string[] arguments)
    {
        TestProblem problem = Problems.Thesis.Single(own => own.Name == arguments[0]);
        int budget = Bench.Whole(arguments[1]);
        List<double> own = [];
        List<double> peer = [];
        for (int seed = 0; seed < Bench.Whole(arguments[2]); seed++)
        {
            var placed = new PlacedProblem(problem, seed);
            StudyResult result = await Bench.Runner.RunAsync(
                placed.Study(budget).With(["search.method=surrogate", .. arguments[3..]])
            );
            own.Add(result.Best!.Objective - problem.Minimum);
            peer.Add(await PeerGapAsync(placed, problem.Dimension, budget));
        }

        Bench.Header(
            "Method",
            "Lower quartile of the gaps",
            "Median",
            "Upper quartile",
            "Boxes with half the other's gap"
        );
        Row("surrogate", own, peer);
        Row("SG++", peer, own);
    }

    private static void Row(string name, List<double> gaps, List<double> others)
    {
        double[] sorted = [.. gaps.Order()];
        string Quartile(int k) => $"{sorted[k * sorted.Length / 4]:g2}";
        int wins = gaps.Zip(others).Count(pair => Clearly * pair.First < pair.Second);
        Bench.Row(name, Quartile(1), Quartile(2), Quartile(3), wins);
    }

    private static async Task<double> PeerGapAsync(PlacedProblem placed, int dimension, int budget)
    {
        if (Environment.GetEnvironmentVariable("PEER_SGPP") is not { Length: > 0 } program)
        {
            return double.NaN;
        }

        ProcessStartInfo start = Bench.OnCores(1, program, "gap", budget, dimension);
        start.RedirectStandardInput = true;
        using Process process = Process.Start(start)!;
        List<double> gaps = [];
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            gaps.Add(placed.GapAt(Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture))));
            await process.StandardInput.WriteLineAsync(gaps[^1].ToString(CultureInfo.InvariantCulture));
        }

        return gaps.Take(budget).Min();
    }
}
