using System.Globalization;

namespace PluginSparse.Tests.Plugins.Portfolio;

/// <summary>Small portfolio studies, and their tables.</summary>
internal static class Portfolios
{
    /// <summary>A study with coarse grids and few samples. A setting without a dot belongs to <c>[portfolio]</c>.</summary>
    public static StudyDefinition Small(params string[] settings) =>
        Default([
            "horizon=3",
            "policy_points=80",
            "value_points=150",
            "individuals=100",
            "error_samples=50",
            .. settings,
        ]);

    public static StudyDefinition Default(params string[] settings) =>
        Installed.Study(
            "application = 'portfolio'",
            [.. settings.Select(setting => setting.Split('=')[0].Contains('.') ? setting : $"portfolio.{setting}")]
        );

    public static double Number(this StudyResult result, params string[] path) =>
        double.Parse(
            path.Aggregate((System.Text.Json.Nodes.JsonNode)result.Details!, (node, key) => node[key]!).ToJsonString(),
            CultureInfo.InvariantCulture
        );

    public static string Text(this StudyResult result, string name = "policy.csv")
    {
        using var stream = new MemoryStream();
        result.Files.Single(file => file.Name == name).Write(stream);
        return System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }

    public static Dictionary<string, double>[] Rows(string table)
    {
        string[][] lines =
        [
            .. table.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')),
        ];
        return
        [
            .. lines
                .Skip(1)
                .Select(cells =>
                    lines[0]
                        .Zip(cells)
                        .ToDictionary(
                            cell => cell.First,
                            cell => double.Parse(cell.Second, CultureInfo.InvariantCulture)
                        )
                ),
        ];
    }

    public static double Holding(this Dictionary<string, double> row, int stock) =>
        row[$"s{stock}"] + row[$"buy{stock}"] - row[$"sell{stock}"];

    /// <summary>Checks that two policy tables agree within one tolerance for the value and another for all else.</summary>
    public static void AssertClose(string expected, string actual, double value, double policy)
    {
        Assert.Equal(Rows(expected)[0].Keys, Rows(actual)[0].Keys);
        Assert.Equal(Rows(expected).Length, Rows(actual).Length);
        Assert.All(Rows(expected).Zip(Rows(actual)), pair =>
            Assert.All(pair.First, cell =>
                Assert.Equal(cell.Value, pair.Second[cell.Key], cell.Key == "value" ? value : policy)
            )
        );
    }
}
