using PluginSparse.Executors.Local;

namespace PluginSparse.Tests.Plugins.Executors;

// .ci/windows starts such a command for real.
public class BatchFileTests
{
    [Fact]
    public void Words_that_the_shell_would_split_or_obey_are_quoted() =>
        Assert.Equal(
            """ /d /v:off /s /c ""C:\my study\a.bat" -1.5e+20 "a&b" "x=1,2" "" "^(!x!)"" """.Trim(),
            BatchFile.ShellArguments([@"C:\my study\a.bat", "-1.5e+20", "a&b", "x=1,2", "", "^(!x!)"])
        );

    [Theory]
    [InlineData("%PATH%")]
    [InlineData("5\" & pipe")]
    [InlineData("two\nlines")]
    public void Words_that_quotes_do_not_protect_are_refused(string word) =>
        Assert.Throws<SimulatorException>(() => BatchFile.ShellArguments(["a.bat", word]));

    [Theory]
    [InlineData("a.BAT", true)]
    [InlineData("a.cmd. ", true)]
    [InlineData("a.bat.exe", false)]
    public void A_batch_file_is_known_however_its_ending_is_spelled(string name, bool isOne) =>
        Assert.Equal(isOne, BatchFile.Is(name));
}
