using System.Globalization;
using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Fixtures;

/// <summary>Plays a lab that works through s.toml by ask and tell.</summary>
internal static class Lab
{
    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Answers each row of each batch, last first, until none is due.</summary>
    public static async Task<(JsonNode Result, int Rounds)> WorkByHandAsync(
        this Workspace workspace,
        Func<string[], Task<string>> measure,
        params string[] options
    )
    {
        JsonNode? result = null;
        for (int rounds = 0; ; rounds++)
        {
            string[][] due = (await workspace.RunAsync(["ask", "s.toml", .. options])).Csv;
            if (due.Length == 1)
            {
                return (result!, rounds);
            }

            workspace.Write(
                "told.csv",
                "id,f\n"
                    + string.Concat(
                        await Task.WhenAll(due[1..].Reverse().Select(async row => $"{row[0]},{await measure(row)}\n"))
                    )
            );
            result = (await workspace.RunAsync(["tell", "s.toml", "told.csv", "--json", .. options])).Json;
        }
    }
}
