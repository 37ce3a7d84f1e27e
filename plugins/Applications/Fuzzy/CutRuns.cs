using PluginSparse.Algebra;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>
/// Moves a surrogate's extrema onto the simulator's. Runs beside each extremum show the slope of the surrogate's error
/// there, and the surrogate with that correction is minimized again. All cuts share each batch, so few rounds are needed.
/// </summary>
internal sealed class CutRuns(
    ParameterSpace space,
    IReadOnlyList<Box> boxes,
    CutExtrema extrema,
    IEvaluator evaluator,
    Func<Evaluation, double> output
)
{
    // The step of the differences, and how far a correction is believed, in the unit cube. Shorter steps follow the surrogate's ripples.
    private const double Step = 3e-3;
    private const double Reach = 0.05;

    // Each round cuts the error by the share by which the surrogate's curvature is off, so more rarely pay.
    private const int MostRounds = 5;

    // A step is lengthened by at most this factor.
    private const double MostStretch = 6;

    // A step is not run for less than this share of the widest cut.
    private const double LeastGain = 1e-6;

    // Other basins are tried for about this many cuts. The others take over what those find.
    private const int Scouts = 20;

    // Extrema are numbered by their boxes: first the minima, then the maxima.
    private IEnumerable<int> Extrema => Enumerable.Range(0, 2 * boxes.Count);

    /// <summary>The runs that one round may take.</summary>
    public static int RoundCost(int cuts, int dimension) => 2 * cuts * (dimension + 1);

    /// <summary>Runs the extrema and, as far as the budget allows, better points near them.</summary>
    /// <param name="lowest">The surrogate's minimum in each box.</param>
    /// <param name="highest">Its maximum in each.</param>
    /// <param name="improve">Whether to go beyond those points.</param>
    /// <returns>The range of the runs in each box, and the surrogate's largest miss; null if an extremum could not be run.</returns>
    public async ValueTask<((double Lower, double Upper)[] Cuts, double Miss)?> RunAsync(
        Sample[] lowest,
        Sample[] highest,
        bool improve
    )
    {
        double[][] points = [.. lowest.Concat(highest).Select(sample => sample.Point)];
        double[] misses = await ErrorsAsync(points);
        if (misses.Length < points.Length || !misses.All(double.IsFinite))
        {
            return null;
        }

        for (int round = 0; improve && round < MostRounds; round++)
        {
            await (round == 1 ? ScoutAsync() : ValueTask.CompletedTask);
            await StepAsync();
        }

        return (
            [.. boxes.Select((_, k) => (output(BestRun(k)), output(BestRun(boxes.Count + k))))],
            Vectors.MaxNorm(misses)
        );
    }

    private static double Shift(double x) => x + Step <= 1 ? Step : -Step;

    private static IEnumerable<double[]> Beside(double[] point) =>
        point.Select((x, t) => (double[])[.. point[..t], x + Shift(x), .. point[(t + 1)..]]);

    // If the budget pays for a part of the round only, extrema that many cuts share go first, since the membership function jumps there.
    private async ValueTask StepAsync()
    {
        int left = evaluator.Remaining;
        (int Extremum, double[] Point)[] chosen =
        [
            .. Extrema
                .GroupBy(Best, Grids.SequenceComparer<double>.Instance)
                .OrderByDescending(shared => shared.Count())
                .TakeWhile(shared => (left -= Cost(Beside(shared.Key)) + 1) >= 0)
                .SelectMany(shared => shared.Select(extremum => (extremum, shared.Key))),
        ];
        double[][] errors =
        [
            .. (await ErrorsAsync([.. chosen.SelectMany(own => Beside(own.Point).Prepend(own.Point))])).Chunk(
                space.Dimension + 1
            ),
        ];
        Dictionary<int, Correction> corrections = chosen
            .Zip(errors, (own, error) =>
                (
                    own.Extremum,
                    new Correction(
                        own.Point,
                        error[0],
                        [.. own.Point.Select((x, t) => (error[t + 1] - error[0]) / Shift(x))]
                    )
                )
            )
            .ToDictionary();
        double leastGain = LeastGain * (output(BestRun(boxes.Count)) - output(BestRun(0)));
        (Correction From, double[] To)[] steps = await Task.WhenAll(
            chosen.Select(own => NextAsync(own.Extremum, corrections, leastGain))
        );
        double[] misses = await ErrorsAsync([.. steps.Select(step => step.To)]);
        await ErrorsAsync([
            .. misses.Select((miss, k) => Stretch(chosen[k].Extremum, steps[k].From, steps[k].To, miss, leastGain)),
        ]);
    }

    // Where the surrogate's curvature is off, a step is too short or too long. The parabola through the runs at its ends tells by how much.
    private double[] Stretch(int extremum, Correction from, double[] to, double miss, double leastGain)
    {
        double[] step = Vectors.Subtract(to, from.Centre);
        double start = extrema.Value(from.Centre);
        double slope =
            Sign(extremum)
            * (((extrema.Value(Vectors.Add(from.Centre, Step, step)) - start) / Step) + Vectors.Dot(from.Slopes, step));
        double bend = (Sign(extremum) * (extrema.Value(to) + miss - start - from.Offset)) - slope;
        double factor = bend > 0 ? Math.Min(-slope / (2 * bend), MostStretch) : MostStretch;
        Box box = BoxOf(extremum);
        return slope < 0 && -(factor - 1) * (slope + ((factor + 1) * bend)) > leastGain
            ? [.. Vectors.Add(from.Centre, factor, step).Select((x, t) => Math.Clamp(x, box.Lower[t], box.Upper[t]))]
            : to;
    }

    private int Sign(int extremum) => extremum < boxes.Count ? 1 : -1;

    private Box BoxOf(int extremum) => boxes[extremum % boxes.Count];

    private double[] Best(int extremum) => space.ToUnit(BestRun(extremum).Point);

    private Evaluation BestRun(int extremum)
    {
        // The way to the user's units and back may move a point on the edge of a box just outside.
        Box box = BoxOf(extremum);
        var own = new Box(
            space.FromUnit([.. box.Lower.Select(x => x - 1e-12)]),
            space.FromUnit([.. box.Upper.Select(x => x + 1e-12)])
        );
        return evaluator
            .History.Where(run => run.Failure is null && own.Contains(run.Point))
            .MinBy(run => Sign(extremum) * output(run))!;
    }

    private int Cost(IEnumerable<double[]> points) =>
        points
            .Select(point => space.FromUnit(point))
            .Distinct(Grids.SequenceComparer<double>.Instance)
            .Count(point => evaluator.Find(point) is null);

    // The surrogate may rank its basins wrongly. One coordinate at a time is moved to the ends of the cut and to where other
    // cuts have their extrema, and then all moves that helped are made at once.
    private async ValueTask ScoutAsync()
    {
        double[][] points = [.. Extrema.Select(Best)];
        int[] scouts = [.. Extrema.Where(j => j % boxes.Count % (1 + (boxes.Count / Scouts)) == 0)];
        IEnumerable<double[]> Moves(int j, int t) =>
            points
                .Where((_, other) => Sign(other) == Sign(j))
                .Select(point => point[t])
                .Prepend(0)
                .Prepend(1)
                .Select(x => Math.Clamp(x, BoxOf(j).Lower[t], BoxOf(j).Upper[t]))
                .Aggregate(new[] { points[j][t] }, (kept, x) =>
                    kept.Any(other => Math.Abs(other - x) < Reach) ? kept : [.. kept, x]
                )
                .Select(x => (double[])[.. points[j][..t], x, .. points[j][(t + 1)..]]);
        double[][] moves = [.. scouts.SelectMany(j => points[j].SelectMany((_, t) => Moves(j, t)))];
        if (2 * (Cost(moves) + scouts.Length) <= evaluator.Remaining)
        {
            await ErrorsAsync(moves);
            double Score(int j, double[] point) =>
                evaluator.Find(space.FromUnit(point)) is { Failure: null } run
                    ? Sign(j) * output(run)
                    : double.PositiveInfinity;
            await ErrorsAsync([
                .. scouts.Select(j =>
                    points[j].Select((_, t) => Moves(j, t).MinBy(point => Score(j, point))![t]).ToArray()
                ),
            ]);
        }
    }

    // Cuts nearby may have found a better basin.
    private async Task<(Correction From, double[] To)> NextAsync(
        int extremum,
        Dictionary<int, Correction> corrections,
        double leastGain
    )
    {
        Box box = BoxOf(extremum);
        Correction from = corrections[extremum];
        Sample best = new(from.Centre, (Sign(extremum) * output(BestRun(extremum))) - leastGain);
        IEnumerable<Correction> nearby = corrections
            .Where(own => Math.Abs(own.Key - extremum) <= 2 + (boxes.Count / Scouts) && Sign(own.Key) == Sign(extremum))
            .Select(own => own.Value);
        foreach (Correction correction in nearby.Where(own => own.Slopes.All(double.IsFinite)))
        {
            var near = new Box(
                [.. box.Lower.Zip(correction.Centre, (lower, x) => Math.Max(lower, x - Reach))],
                [.. box.Upper.Zip(correction.Centre, (upper, x) => Math.Min(upper, x + Reach))]
            );
            if (
                near.Lower.Zip(near.Upper).All(side => side.First <= side.Second)
                && await extrema.DescendAsync(near, correction.Centre, Sign(extremum), correction) is var found
                && found.Value < best.Value
            )
            {
                (from, best) = (correction, found);
            }
        }

        return (from, best.Point);
    }

    // By how much the simulator exceeds the surrogate; NaN where it fails.
    private async ValueTask<double[]> ErrorsAsync(double[][] points) =>
        [
            .. (await evaluator.EvaluateAsync([.. points.Select(point => space.FromUnit(point))])).Zip(
                points,
                (run, point) => run.Failure is null ? output(run) - extrema.Value(point) : double.NaN
            ),
        ];
}

/// <summary>A linear function that is added to the surrogate.</summary>
internal sealed record Correction(double[] Centre, double Offset, double[] Slopes);
