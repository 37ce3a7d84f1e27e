using System.Text.RegularExpressions;

namespace PluginSparse.Tests.Host.Simulators;

public sealed class KeptOutputTests : IDisposable
{
    private const string Table = "printf '# t a b\\n1 %s -%s\\n' $1 $1 > \"$2/out.dat\"";

    private readonly ScriptStudy _study = new();

    public void Dispose() => _study.Dispose();

    [SkippableTheory]
    [InlineData("echo f= $1k", "", "simulator.suffixes=spice", 1000)]
    [InlineData("echo value is $1", "", "simulator.read.f={pattern='is (.*)'}", 1)]
    [InlineData("echo f = $1 > \"$2/out.txt\"", "results = 'oops.txt'", "simulator.results=out.txt", 1)]
    [InlineData(
        "echo g = $1 > shared.txt",
        "results = 'shared.txt'",
        "simulator.read.f={file='shared.txt',after='g ='}",
        1
    )]
    public async Task Runs_whose_reading_failed_are_not_paid_for_again_once_the_rules_are_mended(
        string script,
        string keys,
        string mend,
        double scale
    )
    {
        _study.Write(script, keys);
        Assert.Equal(StudyStatus.Failed, (await _study.RunAsync()).Status);

        StudyResult result = await _study.RunAsync(mend);

        Assert.Equal(6, _study.Calls);
        Assert.Equal(6, result.Evaluations.Count);
        Assert.All(result.Evaluations, run => Assert.Equal(scale * run.Point[0], run.Outputs[0], 1e-9));
    }

    [SkippableFact]
    public async Task A_mend_that_does_not_help_costs_no_run()
    {
        _study.Write(Table);
        await _study.RunAsync();
        InputException error = await Assert.ThrowsAsync<InputException>(() =>
            _study.RunAsync("simulator.read.f={file='out.dat',column='c'}")
        );
        Assert.Contains("nothing was run", error.Message);
        Assert.Equal(3, _study.Calls);
    }

    [SkippableFact]
    public async Task Runs_that_were_read_by_other_rules_are_read_again_or_stop_the_study()
    {
        _study.Write(Table, "read.f = { file = 'out.dat', column = 'a' }");
        await _study.RunAsync();

        StudyResult result = await _study.RunAsync("simulator.read.f.column=b");
        Assert.All(result.Evaluations, run => Assert.Equal(-run.Point[0], run.Outputs[0]));

        Directory.Delete(_study.Files["s.results/runs/2"], recursive: true);
        InputException error = await Assert.ThrowsAsync<InputException>(() => _study.RunAsync());
        Assert.Matches("cannot read 1 of the recorded runs.*--keep-runs", error.Message);

        result = await _study.RunAsync(EarlierRuns.Keep);
        Assert.Equal(2, Assert.Single(result.Evaluations, run => run.Outputs[0] < 0).Id);
        Assert.Equal(6, _study.Calls);
    }

    [SkippableFact]
    public async Task A_number_that_an_older_version_misread_is_corrected_from_its_log()
    {
        _study.Write("echo f: 20*log10\\(ratio\\)=$1");
        await _study.RunAsync();
        string journal = await File.ReadAllTextAsync(_study.Files["s.results/journal.jsonl"]);
        journal = Regex.Replace(journal, ""","reading":\{[^}]*\}""", "");
        _study.Files.Write("s.results/journal.jsonl", Regex.Replace(journal, "\"f\":[0-9.]+", "\"f\":20"));

        StudyResult result = await _study.RunAsync();

        Assert.All(result.Evaluations, run => Assert.Equal(run.Point[0], run.Outputs[0]));
        Assert.Equal(6, _study.Calls);
    }
}
