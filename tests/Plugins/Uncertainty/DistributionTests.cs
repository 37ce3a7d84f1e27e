using MathNet.Numerics.Distributions;
using PluginSparse.Host.Distributions;

namespace PluginSparse.Tests.Plugins.Uncertainty;

public class DistributionTests
{
    private const string Pair = """
        budget = 10
        outputs.f = "a + b + c"
        parameters.a = { distribution = "normal", mean = 0, sd = 1 }
        parameters.b = { distribution = "lognormal", mean = 1, sd = 2 }
        parameters.c = { distribution = "normal", mean = 0, sd = 1 }
        parameters.d = { lower = 1, upper = 1 }

        """;

    [Theory]
    [InlineData("'normal', mean = 10, sd = 2", 10, 2)]
    [InlineData("'lognormal', mean = 300, sd = 90", 300, 90)]
    [InlineData("'gumbel', mean = 1500, sd = 350", 1500, 350)]
    [InlineData("'uniform', lower = 70, upper = 82", 76, 3.4641016)]
    [InlineData("'triangular', lower = 0, mode = 0, upper = 3", 1, 0.70710678)]
    [InlineData("'beta', alpha = 2, beta = 3, lower = 10, upper = 20", 14, 2)]
    [InlineData("'beta', mean = 0.3, sd = 0.35", 0.3, 0.35)]
    [InlineData("'gamma', shape = 4, scale = 3", 12, 6)]
    [InlineData("'gamma', mean = 1, sd = 2", 1, 2)]
    [InlineData("'gamma', mean = 100, sd = 2", 100, 2)]
    [InlineData("'weibull', shape = 2, scale = 1", 0.88622693, 0.46325138)]
    [InlineData("'weibull', mean = 5, sd = 1", 5, 1)]
    [InlineData("'exponential', rate = 4", 0.25, 0.25)]
    [InlineData("'normal', mean = 0, sd = 1, lower = 0", 0.79788456, 0.60281027)]
    [InlineData("'normal', mean = 0, sd = 1, lower = -1, upper = 1", 0, 0.53956009)]
    [InlineData("'exponential', mean = 2, lower = 40", 42, 2)]
    [InlineData("'gamma', shape = 1, scale = 1, upper = 1", 0.41802329, 0.28164944)]
    public void Each_distribution_has_the_moments_of_its_closed_form(string keys, double mean, double sd)
    {
        Distribution distribution = Read(keys);
        double Expected(Func<double, double> function) =>
            Enumerable
                .Range(-700, 1401)
                .Sum(k => Normal.PDF(0, 1, k / 100.0) * function(distribution.FromStandard(k / 100.0)) / 100);
        Assert.Equal(mean, Expected(x => x), 1e-5 * sd);
        Assert.Equal(sd, Math.Sqrt(Expected(x => (x - mean) * (x - mean))), 1e-5 * sd);
    }

    [Theory]
    [InlineData("'exponential', mean = 1")]
    [InlineData("'gamma', shape = 1, scale = 1")]
    public void Both_far_tails_keep_their_digits(string keys)
    {
        double tail = Law.NormalBelow(-6.51);
        Assert.Equal(-Math.Log(tail), Read(keys).FromStandard(6.51), 1e-5);
        Assert.Equal(1, Read(keys).FromStandard(-6.51) / tail, 1e-3);
    }

    [Theory]
    [InlineData("distribution = 'normal', mean = 1, sd = -2", "x.sd: must be above 0")]
    [InlineData("distribution = 'normal', mean = 1", "'sd' is missing")]
    [InlineData("distribution = 'norml', mean = 1, sd = 1", "Did you mean 'normal'")]
    [InlineData("distribution = 'lognormal', mean = 0, sd = 1", "x.mean: must be above 0")]
    [InlineData("distribution = 'lognormal', mean = 1e-100, sd = 1e100", "exceed 1e300")]
    [InlineData("distribution = 'uniform', lower = 2, upper = 1", "lower must be below upper")]
    [InlineData("distribution = 'uniform', lower = 0, upper = 1, sd = 1", "takes lower and upper")]
    [InlineData("distribution = 'triangular', lower = 0, mode = 3, upper = 1", "x.mode: must lie")]
    [InlineData("distribution = 'beta', mean = 0.5, sd = 0.6", "must be below 0.5")]
    [InlineData("distribution = 'beta', mean = 5, sd = 1", "inside the range from 0 to 1")]
    [InlineData("distribution = 'weibull', mean = 1, sd = 1e-9", "need a shape outside")]
    [InlineData("distribution = 'normal', mean = 0, sd = 1, lower = 50", "next to nothing")]
    [InlineData("distribution = 'normal', mean = 1, sd = 1e-15", "lost in rounding")]
    [InlineData("distribution = 'normal', mean = 1, sd = 1, step = 1", "a parameter that is chosen")]
    [InlineData("mean = 1, sd = 1", "belongs to a distribution")]
    [InlineData("lower = 0, upper = 1, scatter = -1", "must be above 0")]
    [InlineData("lower = 0, upper = 1, scatter = 0.1", "no objective to choose it by")]
    [InlineData("values = ['a', 'b'], scatter = 1", "cannot scatter")]
    public Task An_impossible_parameter_is_refused_with_its_cause(string keys, string cause) =>
        AssertRefusedAsync($"budget = 10\noutputs.f = '1'\nparameters.x = {{ {keys} }}", cause);

    [Theory]
    [InlineData("uncertainty.correlations = [['a', 'c', 1]]", "between -1 and 1")]
    [InlineData("uncertainty.correlations = [['a', 'd', 0.5]]", "'d' is no uncertain parameter")]
    [InlineData("uncertainty.correlations = [['a', 'a', 0.5]]", "paired with itself")]
    [InlineData("uncertainty.correlations = ['a', 'c', 0.5]", "two names and a number")]
    [InlineData("uncertainty.correlations = [['a', 'c', 0.5], ['c', 'a', 0.4]]", "listed twice")]
    [InlineData("uncertainty.correlations = [['a', 'b', 0.7]]", "between -0.634 and 0.634")]
    [InlineData(
        "uncertainty.correlations = [['a', 'c', 0.9], ['a', 'b', 0.5], ['b', 'c', -0.5]]",
        "not positive definite"
    )]
    [InlineData("uncertainty.quantiles = [95]", "0.95 for 95%")]
    [InlineData("uncertainty.events = ['f']", "an event needs <")]
    [InlineData("uncertainty.events = ['ff > 1']", "'ff' is not a parameter or an output")]
    [InlineData("uncertainty.events = ['f > mean(f)']", "belongs in an objective or a constraint")]
    [InlineData("minimize = 'mean(sd(f))'", "inside another statistic")]
    [InlineData("minimize = 'quantile(f, 95)'", "as in quantile(f, 0.95)")]
    [InlineData("minimize = ['mean(f)', 'sd(f)']", "has one objective")]
    [InlineData("minimize = 'mean(f)'", "nothing to choose")]
    [InlineData("minimize = 'd'\nsubject_to = 'probability(f > 1) <= 5'", "between 0 and 1")]
    [InlineData("subject_to = 'mean(f) <= 1'", "constraints need an objective")]
    [InlineData("application = 'approximation'", "does not handle a distribution")]
    [InlineData("stop.stall = 5", "judges single runs")]
    public Task An_impossible_question_is_refused_with_its_cause(string line, string cause) =>
        AssertRefusedAsync(Pair + line, cause);

    private static Distribution Read(string keys) =>
        DistributionReader.Read(StudyDefinition.Parse($"x = {{ distribution = {keys} }}").Root.Section("x"));

    private static async Task AssertRefusedAsync(string toml, string cause)
    {
        InputException error = await Assert.ThrowsAsync<InputException>(() => Uncertain.RunAsync(toml));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }
}
