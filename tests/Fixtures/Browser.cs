using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PluginSparse.Tests.Fixtures;

/// <summary>Opens a report in Chromium, without a network.</summary>
internal static class Browser
{
    private const string FaultRecorder =
        "<script>var faults = []; onerror = (message) => faults.push(message);</script>";

    /// <summary>Runs a script in out/report.html, and checks that the page had no error and has drawn every plot.</summary>
    /// <returns>What the script returns.</returns>
    public static async Task<JsonNode> OpenReportAsync(this Workspace workspace, string script)
    {
        string page = File.ReadAllText(workspace["out/report.html"])
            .Replace("<head>\n", $"<head>{FaultRecorder}\n", StringComparison.Ordinal)
            .Replace("</script>\n</body>\n", $"</script>{Probe(script)}</body>", StringComparison.Ordinal);
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        Finished browser = await workspace.ExecuteAsync(
            Installed.Program("chromium"),
            [
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                $"--user-data-dir={workspace["profile"]}",
                .. sandbox,
                "--virtual-time-budget=20000",
                "--dump-dom",
                new Uri(workspace.Write("probe.html", page)).AbsoluteUri,
            ]
        );
        string answer = Regex.Match(browser.Succeeded().Output, "PROBE:(%[^<]*)").Groups[1].Value;
        JsonNode found = JsonNode.Parse(Uri.UnescapeDataString(answer))!;
        Assert.Equal(("[]", 0), (found["faults"]!.ToJsonString(), (int)found["blank"]!));
        return found;
    }

    private static string Probe(string script) =>
        $$"""
            <script>
            requestAnimationFrame = (step) => setTimeout(step, 1);
            (async () => { {{script}} })().catch((error) => { faults.push(String(error)); }).then((found) => {
                const isBlank = (plot) => !plot.querySelector("svg .trace, svg .contour");
                const blank = [...document.querySelectorAll(".plot")].filter(isBlank).length;
                const answer = JSON.stringify({ ...found, faults, blank });
                document.documentElement.textContent = "PROBE:" + encodeURIComponent(answer);
            });
            </script>
            """;
}
