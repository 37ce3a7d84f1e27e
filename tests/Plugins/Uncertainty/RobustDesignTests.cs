using static PluginSparse.Tests.Plugins.Uncertainty.Uncertain;

namespace PluginSparse.Tests.Plugins.Uncertainty;

public class RobustDesignTests
{
    [Fact]
    public async Task A_design_under_a_chance_constraint_meets_its_closed_form()
    {
        StudyResult result = await RunAsync(
            """
            minimize = "a + 2*b"
            subject_to = ["probability(g < 0) <= 0.001"]
            budget = 24
            outputs.g = "a * b * strength - load"
            [parameters]
            a = { lower = 1, upper = 10 }
            b = { lower = 1, upper = 10 }
            load = { distribution = "lognormal", mean = 10, sd = 2 }
            strength = { distribution = "lognormal", mean = 1, sd = 0.1 }
            """
        );

        // The area a · b must be the 99.9% quantile of the lognormal load / strength, and is cheapest with a = 2 b.
        double area = 10 * Math.Sqrt(1.01 / 1.04) * Math.Exp(3.090232 * Math.Sqrt(Math.Log(1.04 * 1.01)));
        Near(2 * Math.Sqrt(2 * area), result.Details!["design"]!["objective"], 0.002);
        Assert.Equal(1, result.Chosen("a") / Math.Sqrt(2 * area), 0.005);
        Assert.InRange((double)result.Event()["probability"]!, 0.00097, 0.001);
        Assert.Equal(24, result.Evaluations.Count);
    }

    [Fact]
    public async Task Scatter_moves_the_design_from_a_sharp_optimum_to_a_broad_one()
    {
        StudyResult result = await RunAsync(
            """
            maximize = "mean(f)"
            budget = 22
            parameters.x = { lower = 0, upper = 10, scatter = 0.5 }
            outputs.f = "1.5 * exp(-(x - 2)^2 / (2 * 0.3^2)) + exp(-(x - 7)^2 / (2 * 1.5^2))"
            """
        );
        Assert.Equal(7, result.Chosen("x"), 0.02);
        Near(1.5 / double.Hypot(1.5, 0.5), result.Details!["design"]!["objective"], 0.002);
    }

    [Fact]
    public async Task No_design_is_chosen_among_failed_runs()
    {
        StudyResult result = await RunAsync(
            """
            minimize = "mean(f)"
            budget = 25
            parameters.x = { lower = 0, upper = 10, scatter = 0.05 }
            outputs.f = "x + 0 * sqrt(x - 4)"
            """
        );
        Assert.InRange(result.Chosen("x"), 3.95, 4.5);
        Assert.Contains(result.Warnings, warning => warning.StartsWith("Runs have failed", StringComparison.Ordinal));
    }

    // Formulas of parameters alone need no runs, so these show the optimization by itself.
    [Theory]
    [InlineData("minimize = 'mean((x - u)^2) + 4 * sd(x * u)'", 1)]
    [InlineData("maximize = 'x'\nsubject_to = 'quantile(x + u, 0.9999) <= 9'", 7 - (0.5 * 3.719016))]
    [InlineData("minimize = 'x'\nsubject_to = 'probability(u < x) >= 0.999999'", 2 + (0.5 * 4.753424))]
    [InlineData("minimize = 'probability(x + u < 3.3 or x + u > 9.3)'", 4.3)]
    [InlineData("minimize = 'x'\nsubject_to = 'sd(x * u) == 1.5'", 3)]
    public async Task Each_statistic_serves_in_an_objective_or_a_constraint(string goal, double best)
    {
        StudyResult result = await RunAsync(
            goal
                + "\nparameters = { x = { lower = 0, upper = 10 }, u = { distribution = 'normal', mean = 2, sd = 0.5 } }"
        );
        Assert.Equal(StudyStatus.Finished, result.Status);
        Assert.Equal(best, result.Chosen("x"), 0.003 * best);
    }

    [Fact]
    public async Task Steps_and_labels_are_chosen_among_their_allowed_values()
    {
        StudyResult result = await RunAsync(
            """
            minimize = "size * (1 + 0.5 * (metal == 'steel'))"
            subject_to = ["probability(size * (1 + (metal == 'steel')) < 10) <= 0.001"]
            parameters.size = { lower = 1, upper = 20, step = 0.5, scatter = 0.2 }
            parameters.metal = { values = ["iron", "steel"] }
            """
        );

        // Steel needs 5 + 3.09 · 0.2, and the next step above that is 6.
        Assert.Equal(6, result.Chosen("size"));
        Assert.Equal("steel", (string)result.Details!["design"]!["parameters"]!["metal"]!);
    }

    [Fact]
    public async Task A_limit_that_no_design_meets_makes_the_study_infeasible()
    {
        StudyResult result = await RunAsync(
            """
            minimize = "x"
            subject_to = ["probability(x < 1) <= 0.001"]
            parameters.x = { lower = 0, upper = 2, scatter = 0.5 }
            """
        );
        Assert.Equal(StudyStatus.Infeasible, result.Status);
        Assert.Equal(2, result.Chosen("x"), 1e-3);
    }
}
