namespace PluginSparse.Tests.Host;

public sealed class DiscreteStudyTests
{
    [Theory]
    [InlineData("lower = 0, upper = 1, step = 0", "x", "parameters.x.step: must be above 0")]
    [InlineData("lower = 0, upper = 1, step = 2", "x", "larger than the whole range")]
    [InlineData("lower = 0, upper = 1, step = 1e-14", "x", "lost in rounding")]
    [InlineData("lower = 0, upper = 9, step = 1.5, integer = true", "x", "must be a whole number")]
    [InlineData("lower = 0, upper = 1, step = 0.25, start = 0.3", "x", "from 0 to 1 in steps of 0.25")]
    [InlineData("values = []", "x", "must list 1 to 1,000")]
    [InlineData("values = [1, 1.0]", "x", "'1' is listed twice")]
    [InlineData("values = [1, 2], lower = 0", "x", "parameters.x.lower: 'values' already lists")]
    [InlineData("values = ['a', ' b']", "1", "spaces at its ends")]
    [InlineData("values = ['a', 'b'], scale = 'log'", "1", "labels have no order")]
    [InlineData("values = ['a', 'b'], start = 'c'", "1", "must be one of 'a', 'b'")]
    [InlineData("values = ['a', 'b']", "2 * x", "has labels, which are not numbers. Write (x == 'a')")]
    [InlineData("values = ['air', 'water']", "(x == 'watr')", "Did you mean 'water'?")]
    public async Task A_wrong_list_or_step_is_refused_with_its_cure(string keys, string formula, string message)
    {
        StudyDefinition study = Installed.Study(
            $"minimize = \"{formula}\"\nbudget = 5\n[parameters]\nx = {{ {keys} }}"
        );

        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => study.RunAsync())).Message);
    }
}
