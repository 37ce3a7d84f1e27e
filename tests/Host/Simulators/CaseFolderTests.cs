using System.Runtime.Versioning;
using PluginSparse.Simulators;

namespace PluginSparse.Tests.Host.Simulators;

[UnsupportedOSPlatform("windows")]
public sealed class CaseFolderTests : IDisposable
{
    private const string InCase = "templates = ['case']\nfolder = '{run_dir}/case'\n";

    private readonly ScriptStudy _study = new();

    private Workspace Files => _study.Files;

    public void Dispose() => _study.Dispose();

    [SkippableFact]
    public async Task A_case_is_copied_whole_and_the_solver_starts_inside_it_with_its_input()
    {
        byte[] mesh = [0, 0xFF, .. "@x@"u8];
        _study.Write("", InCase + "placeholder = '@NAME@'\nstdin = 'case/keys'");
        Files.Write("case/keys", "f = @x@\n");
        Files.Write("case/system/dict", "{x} @x@\n");
        Files.Write("library.txt", "shared\n");
        File.SetUnixFileMode(
            Files.Write("case/Allrun", "#!/bin/sh\ncat near far - && cd empty"),
            UnixFileMode.UserRead | UnixFileMode.UserExecute
        );
        await File.WriteAllBytesAsync(Files["case/mesh.bin"], mesh);
        Directory.CreateDirectory(Files["case/empty"]);
        File.CreateSymbolicLink(Files["case/near"], "system/dict");
        File.CreateSymbolicLink(Files["case/far"], "../library.txt");
        Directory.CreateSymbolicLink(Files["case/loop"], ".");

        StudyResult result = await _study.RunAsync("simulator.command=['./Allrun']");

        Assert.All(result.Evaluations, run => Assert.Equal(run.Point[0], run.Outputs[0]));
        Assert.Equal(["{x} 1.5", "shared", "f = 1.5"], Files.Lines("s.results/runs/1/stdout.txt"));
        Assert.Equal(mesh, await File.ReadAllBytesAsync(Files["s.results/runs/1/case/mesh.bin"]));
        Assert.Equal("system/dict", new FileInfo(Files["s.results/runs/1/case/near"]).LinkTarget);
    }

    [SkippableFact]
    public async Task A_template_may_be_named_as_on_Windows()
    {
        _study.Write("cat \"$2/case/in.txt\"", @"templates = ['case\in.txt']");
        Files.Write("case/in.txt", "f = {x}\n");
        Assert.Equal(1.5, (await _study.RunAsync()).Evaluations[0].Outputs[0]);
    }

    [SkippableFact]
    public async Task Results_that_came_with_the_template_are_not_taken_for_the_runs()
    {
        _study.Write("", InCase + "read.f = { file = 'forces.dat', column = 1 }");
        Files.Write("case/forces.dat", "7\n");
        Assert.Contains("did not write the file 'forces.dat'", (await _study.RunAsync()).StopReason);
    }

    [SkippableFact]
    public async Task The_journal_holds_the_value_that_the_format_wrote_and_a_replay_pays_for_nothing()
    {
        _study.Write("cat \"$2/deck\"", "templates = ['deck']");
        Files.Write("deck", "f = {x:10.2f}\n");
        string[] settings =
        [
            "parameters.x={lower=1.004,upper=1.996}",
            "minimize=(f - 1.337)^2",
            "budget=14",
            "noise=0",
        ];

        StudyResult result = await _study.RunAsync(settings);
        await _study.RunAsync(settings);

        Assert.All(result.Evaluations, run => Assert.Equal(run.Point[0], run.Outputs[0]));
        Assert.All(result.Evaluations, run => Assert.InRange(run.Point[0], 1.01, 1.99));
        Assert.Equal(1.34, result.Best!.Parameters["x"]);
        Assert.Equal(result.Evaluations.Count, _study.Calls);
        Assert.Distinct(Files.Lines("calls.log"));
    }

    [SkippableTheory]
    [InlineData("templates = ['.']", "holds the study itself")]
    [InlineData("templates = ['case']\nfolder = 'case'", "{run_dir}/case")]
    [InlineData("placeholder = 'NAME'", "a mark before it")]
    [InlineData("stdin = 'nothing'", "no such file")]
    [InlineData("templates = ['case/coarse']", "cannot write two different values")]
    [InlineData("read.g = { column = 1 }", "no such name")]
    [InlineData("read.f = { column = 0 }", "count from 1")]
    [InlineData("read.f = { column = 1, path = 'a' }", "one of column, pattern and path")]
    [InlineData("read.f = { pattern = '(a' }", "no regular expression")]
    [InlineData("read.f = { pattern = '(a)(b)' }", "but has 2")]
    [InlineData("read.f = { colum = 1 }", "Did you mean 'column'")]
    [InlineData("decimal_mark = ';'", "must be")]
    public async Task A_fault_in_the_keys_is_found_before_any_run(string keys, string advice)
    {
        _study.Write("", keys);
        Files.Write("case/coarse", "{x:.0f}");
        InputException error = await Assert.ThrowsAsync<InputException>(() =>
            _study.RunAsync("parameters.x.upper=1.4")
        );
        Assert.Contains(advice, error.Message);
        Assert.Contains("s.toml:", error.Message);
    }

    [SkippableFact]
    public async Task An_executor_that_knows_none_of_these_keys_gets_their_effect()
    {
        var plain = new Simulator
        {
            Parameters = ["x"],
            Outputs = ["f"],
            WorkingFolder = Files.Folder,
            Command = ["cat", "-", "tail"],
            Folder = "{run_dir}",
            StandardInput = "head",
            Templates = new Dictionary<string, byte[]> { ["head"] = [.. "t g\n"u8], ["tail"] = [.. "1 {x}\n"u8] },
            Rules = new Dictionary<string, ReadRule> { ["f"] = new() { Column = "g" } },
        };
        Simulator simulator = plain with { Outputs = new PluginSparse.Simulators.Reading.OutputNames(plain) };
        var files = new RunFiles(simulator, new RunRequest(1, [2.5], Files["run"]));

        files.Prepare();
        Finished process = await Files.ExecuteAsync(files.Command[0], [.. files.Command.Skip(1)]);
        var reader = new OutputReader(simulator.Outputs);
        reader.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(process.Output)));

        Assert.Equal([2.5], files.ReadOutcome(reader).Outputs);
        Assert.Equal(["t g", "1 2.5"], Files.Lines("run/stdout.txt"));
    }
}
