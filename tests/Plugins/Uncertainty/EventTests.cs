using System.Text.Json.Nodes;
using static PluginSparse.Tests.Plugins.Uncertainty.Uncertain;

namespace PluginSparse.Tests.Plugins.Uncertainty;

public class EventTests
{
    // Events of parameters alone need no runs, so these show the sampling by itself.
    public static TheoryData<int, string, double> ClosedForms =>
        new()
        {
            { 1, "1 < x1 <= 1.1", Below(1.1) - Below(1) },
            { 2, "x1 > 3 and x2 > 3", Math.Pow(Below(-3), 2) },
            { 2, "0.001 * (5 - x1) < 0 or 1000 * (x2 + 5.1) < 0", Below(-5) + Below(-5.1) },
            { 2, "hypot(x1 - 3, x2) < 0.1", Math.Exp(-4.5) * 0.005 * 1.00877 },
            { 4, "x1^2 + x2^2 + x3^2 + x4^2 > 36", 19 * Math.Exp(-18) },
            { 10, "max(abs(x1), abs(x2), abs(x3), abs(x4)) > 5", 8 * Below(-5) },
            { 20, "x1 + x2 + x3 + x4 > 10", Below(-5) },
        };

    [Theory]
    [MemberData(nameof(ClosedForms))]
    public async Task Rare_regions_of_any_shape_and_number_are_sampled(int dimension, string text, double probability)
    {
        StudyResult result = await RunAsync(Parameters(dimension) + $"uncertainty.events = ['{text}']");
        Assert.Empty(result.Evaluations);
        Finds(probability, result.Event(), 0.04);
    }

    [Fact]
    public async Task A_nearly_certain_event_is_found_by_its_opposite_and_an_impossible_one_is_bounded()
    {
        StudyResult result = await RunAsync(Parameters(2) + "uncertainty.events = ['x1 < 5', 'x2^2 < -1']");
        Assert.Equal(1, (1 - (double)result.Event()["probability"]!) / Below(-5), 0.02);
        Assert.Equal(0, (double)result.Event(1)["probability"]!);
        Assert.InRange((double)result.Event(1)["upper"]!, 1e-12, 1e-10);
    }

    [Fact]
    public async Task Runs_find_four_separate_regions_of_one_in_a_million()
    {
        StudyResult result = await RunAsync(
            Parameters(2) + "budget = 40\noutputs.g = '(x1 * x2)^2'\nuncertainty.events = ['g > 156.25']"
        );

        // Problem 111 of the TNO reliability challenge: twice the integral of K₀(z) / π from 12.5 on.
        Finds(8.035e-7, result.Event(), 0.05);
        Assert.Equal(0.5, (double)result.Event()["importance"]!["x1"]!, 0.03);
    }

    [Fact]
    public async Task Inputs_at_which_runs_fail_are_not_counted_as_safe()
    {
        // The root has no value beyond x2 = 2, which is 17 times as likely as the event.
        StudyResult result = await RunAsync(
            Parameters(2) + "budget = 45\noutputs.g = '3 - x1 + 0 * sqrt(2 - x2)'\nuncertainty.events = ['g < 0']"
        );

        JsonNode found = result.Event();
        Near(Below(-3), found["probability"], 0.03);
        double eventOrFailure = 1 - (Below(3) * Below(2));
        Assert.InRange((double)found["upper"]!, eventOrFailure, 2 * eventOrFailure);
        Assert.Contains(result.Warnings, warning => warning.StartsWith("Runs have failed", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Too_few_runs_give_wide_bounds_and_a_warning()
    {
        StudyResult result = await RunAsync(
            Parameters(3) + "budget = 8\noutputs.g = '3 - x1 * x2 + sin(x3)'\nuncertainty.events = ['g < 0']"
        );
        Assert.True((double)result.Event()["upper"]! > 4 * (double)result.Event()["lower"]!);
        Assert.Contains(result.Warnings, warning => warning.Contains("too few runs", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_flag_that_no_run_has_raised_is_not_called_impossible()
    {
        StudyResult result = await RunAsync(
            Parameters(2) + "budget = 8\noutputs.broken = 'step(x1 - 6.5)'\nuncertainty.events = ['broken > 0.5']"
        );
        Assert.Equal(3.0 / 8, (double)result.Event()["upper"]!);
        Assert.Contains(result.Warnings, warning => warning.Contains("at most two values", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_report_draws_an_output_with_the_limits_that_are_its_own()
    {
        StudyResult result = await RunAsync(
            Parameters(2) + "budget = 10\noutputs.f = 'x1 + x2'\nuncertainty.events = ['f < -3 or f > 4', 'f > x1']"
        );
        Chart density = result.Outcome.Figures.OfType<Chart>().Single();
        Assert.Equal(["f", "limit -3", "limit 4"], density.Series.Select(series => series.Name));
        Assert.Equal(1 / Math.Sqrt(4 * Math.PI), density.Series[0].Y.Max(), 0.01);
    }
}
