using PluginSparse.Host.Settings;

namespace PluginSparse.Tests.Host;

public sealed class TomlSpacesTests
{
    // Here ~ stands for a no-break space.
    [Theory]
    [InlineData("a~=~\"x~\\\"~y\"~# it's", "x~\"~y")]
    [InlineData("# it's\na~= 'x~\\'~", "x~\\")]
    [InlineData("a =~\"\"\"x~\"\n~y\"\"\"\"~", "x~\"\n~y\"")]
    [InlineData("a =~'''x~'#\n~'''~", "x~'#\n~")]
    public void A_no_break_space_is_kept_in_a_string_and_is_a_space_elsewhere(string toml, string value) =>
        Assert.Equal(
            value.Replace('~', '\u00A0'),
            TomlSettings.Parse(toml.Replace('~', '\u00A0'), "s").Find("a")!.Value
        );
}
