using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Fixtures;

internal sealed record Finished(int ExitCode, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Succeeded().Output)!;

    public string[][] Csv =>
        [.. Succeeded().Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];

    public Finished Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit code {ExitCode}: {Errors}");
        return this;
    }
}

/// <summary>A temporary folder, with a space and an accent in its name, in which the tool is run as a user would.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>The tool as built. CI names the installed one instead, which is precompiled and so starts faster.</summary>
    public static string Tool { get; } =
        Environment.GetEnvironmentVariable("PLUGINSPARSE_TEST_TOOL")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "pluginsparse.exe" : "pluginsparse");

    public string Folder { get; } = Directory.CreateTempSubdirectory("étude ").FullName;

    public Dictionary<string, string> Variables { get; } = [];

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string[] Lines(string name) => File.Exists(this[name]) ? File.ReadAllLines(this[name]) : [];

    public Process Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public Task<Finished> RunAsync(params string[] arguments) => FinishAsync(Start(Tool, arguments));

    public Task<Finished> ExecuteAsync(string program, params string[] arguments) =>
        FinishAsync(Start(program, arguments));

    public static async Task<Finished> FinishAsync(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                errors = process.StandardError.ReadToEndAsync();
            try
            {
                await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(4));
            }
            finally
            {
                process.Kill(entireProcessTree: true);
            }

            return new Finished(process.ExitCode, await output, await errors);
        }
    }

    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "The condition never came true.");
        }
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
