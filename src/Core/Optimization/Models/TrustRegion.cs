using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>
/// A descent without derivatives on quadratic models, in the line of Powell's BOBYQA (2009) and of Conn, Scheinberg and
/// Vicente (2009). Its models come from every known sample nearby, so no run is lost to it. The radius shrinks only when
/// a step fails although the model was well informed; otherwise the point that informs it most is evaluated.
/// </summary>
public sealed class TrustRegion
{
    // A step counts as a success above the first of these shares of the predicted gain, and widens the region above the second.
    private const double Fair = 0.1;
    private const double Good = 0.7;

    // A model that is more in doubt than the first of these cannot be blamed for a failed step; above the second, no step is tried.
    private const double Informed = 1;
    private const double Blind = 100;

    // The radius follows the length of the step, but not so fast that the points of the model all fall outside it.
    private const double Grow = 2;
    private const double Keep = 0.8;
    private const double Shrink = 0.5;
    private const double MostShrink = 0.2;
    private const double LargestRadius = 0.4;

    // Steps aim this far inside the inequalities, as a distance in the cube.
    private const double Margin = 1e-11;

    private readonly IModelledFunction _function;
    private readonly IReadOnlyList<IOptimizer> _solvers;
    private readonly Random _random;
    private readonly double[][] _hessians;
    private readonly double[] _scales;
    private readonly List<(double Radius, double Curvature)> _shrinkings = [];
    private double _price;
    private bool _hasFailed;

    /// <summary>Starts at a sample that has not failed.</summary>
    /// <param name="function">What to minimize.</param>
    /// <param name="start">The first centre.</param>
    /// <param name="radius">The first radius, in each coordinate.</param>
    /// <param name="solvers">Optimizers for the models' own problems, tried in this order.</param>
    /// <param name="random">The source of chance.</param>
    public TrustRegion(
        IModelledFunction function,
        Sample start,
        double radius,
        IReadOnlyList<IOptimizer> solvers,
        Random random
    )
    {
        (_function, Centre, Radius, _solvers, _random) = (function, start, radius, solvers, random);
        _hessians = [.. function.Responses(start).Select(_ => new double[start.Point.Length * start.Point.Length])];
        _scales = new double[start.Inequalities.Length + start.Equalities.Length];
    }

    /// <summary>The best sample of this descent.</summary>
    public Sample Centre { get; private set; }

    /// <summary>How far the models are trusted in each coordinate; 0 when no coordinate is left to change.</summary>
    public double Radius { get; private set; }

    /// <summary>The gain that the last model promised for its step.</summary>
    public double Promise { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether coordinates with whole numbers stay as they are at the start.</summary>
    public bool HoldsDiscrete { get; init; }

    /// <summary>Whether the curvature grows as the radius shrinks, as it does at a kink or in noise.</summary>
    public bool IsRough =>
        _shrinkings is [.., var now]
        && _shrinkings.FindLast(earlier => earlier.Radius > 20 * now.Radius) is { Curvature: > 0 } then
        && now.Curvature > 0.25 * then.Curvature * then.Radius / now.Radius;

    /// <summary>Evaluates at most one batch, and moves the centre or changes the radius.</summary>
    public async ValueTask StepAsync()
    {
        var near = new Neighbourhood(_function, Centre, Radius, HoldsDiscrete);
        if (near.Axes.Length == 0)
        {
            Radius = 0;
            return;
        }

        var stencil = new Stencil(near.Offsets, near.Axes.Length);
        (double[]? probe, double doubt) = BestProbe(near, stencil, new double[near.Axes.Length]);
        if (probe is not null && doubt > (_hasFailed ? Informed : Blind))
        {
            _hasFailed = false;
            await ProbeAsync(near, probe);
            return;
        }

        var model = new LocalModel(_function, Centre, near, stencil, _hessians);
        double[]? point = await ProposeAsync(near, model, Margin);
        double[] step = point is null ? new double[near.Axes.Length] : near.ToLocal(point);
        Sample predicted = model.Predict(step);
        RaisePrice(near, predicted);
        Promise = Merit(Centre) - Merit(predicted);
        bool isWorthIt = Promise > 4e-16 * Math.Abs(Centre.Value) && IsNew(point!);
        Sample[] batch = isWorthIt
            ? await _function.EvaluateAsync(
                Fill(near, point!, step, Math.Min(_function.Parallel, (2 * step.Length) + 1))
            )
            : [];

        double ratio = isWorthIt ? (Merit(Centre) - Merit(batch[0])) / Promise : -1,
            length = isWorthIt ? Vectors.MaxNorm(step) : 0;
        Adopt(batch);
        _hasFailed = !(ratio > Fair);
        double factor =
            ratio > Good ? Math.Max(Grow * length, Keep)
            : ratio > Fair ? Math.Max(length, Keep)
            : doubt > Informed && length > 0.1 ? 1
            : isWorthIt && batch[0].Failed ? 0.7
            : Math.Clamp(Shrink * length, MostShrink, Shrink);
        Radius = Math.Min(Radius * factor, LargestRadius);
        if (_hasFailed && factor < 1 && !_function.IsComposite)
        {
            _shrinkings.Add((Radius / factor, Vectors.Norm(_hessians[0])));
        }
    }

    /// <summary>If the centre just misses an inequality, tries a few times to step inside by more than the models' error.</summary>
    public async ValueTask StepInsideAsync()
    {
        for (int tries = 0; tries < 3 && Centre.Inequalities.Any(g => g > 0); tries++)
        {
            var near = new Neighbourhood(_function, Centre, Math.Max(Radius, 1e-7), holdDiscrete: true);
            if (near.Axes.Length == 0)
            {
                return;
            }

            var model = new LocalModel(_function, Centre, near, new Stencil(near.Offsets, near.Axes.Length), _hessians);
            if (
                await ProposeAsync(near, model, near.Units[0] * 1e-3 * Math.Pow(10, tries)) is { } point
                && (await _function.EvaluateAsync([point]))[0] is var sample
                && sample.Violation() < Centre.Violation()
            )
            {
                Centre = sample;
            }
        }
    }

    private async ValueTask ProbeAsync(Neighbourhood near, double[] probe)
    {
        Sample[] batch = await _function.EvaluateAsync(
            Fill(near, probe, new double[near.Axes.Length], Math.Min(_function.Parallel, 2 * near.Axes.Length))
        );
        Radius *= batch.All(sample => sample.Failed) ? 0.8 : 1;

        // Until a step has shown what the constraints are worth, a probe must not trade them for the objective.
        Adopt(batch.Where(sample => _price > 0 || sample.Violation() <= Centre.Violation()));
    }

    private void Adopt(IEnumerable<Sample> samples) => Centre = samples.Prepend(Centre).MinBy(Merit)!;

    private bool IsNew(double[] point) =>
        !_function.Known.Any(sample => sample.Point[0] == point[0] && sample.Point.AsSpan().SequenceEqual(point));

    // Whole numbers are rounded, and the other coordinates then make the best of that.
    private async ValueTask<double[]?> ProposeAsync(Neighbourhood near, LocalModel model, double margin)
    {
        double[] step = await model.MinimizeAsync(near.Room, margin / near.Units.Min(), _solvers, _random);
        double[]? point = _function.Admit(near.ToCube(step));
        if (point is null || !near.IsDiscrete.Contains(true) || !near.IsDiscrete.Contains(false))
        {
            return point;
        }

        double[] rounded = near.ToLocal(point);
        double[] Held(double[] bounds) => [.. bounds.Select((bound, k) => near.IsDiscrete[k] ? rounded[k] : bound)];
        return _function.Admit(
            near.ToCube(
                await model.MinimizeAsync(
                    new Box(Held(near.Room.Lower), Held(near.Room.Upper)),
                    margin / near.Units.Min(),
                    _solvers,
                    _random
                )
            )
        );
    }

    // Idle workers get the points that the next model will need most if it is built round the given offset.
    private List<double[]> Fill(Neighbourhood near, double[] first, double[] around, int count)
    {
        List<double[]> batch = [first];
        while (batch.Count < count)
        {
            List<double[]> others =
            [
                .. near
                    .Offsets.Concat(batch.Select(near.ToLocal))
                    .Append(new double[around.Length])
                    .Select(offset => Vectors.Subtract(offset, around))
                    .Where(offset => Vectors.Norm(offset) > 0),
            ];
            if (
                BestProbe(near, new Stencil(others, around.Length), around, 0.5).Point is not { } next
                || batch.Exists(point => point.AsSpan().SequenceEqual(next))
            )
            {
                break;
            }

            batch.Add(next);
        }

        return batch;
    }

    private (double[]? Point, double Doubt) BestProbe(
        Neighbourhood near,
        Stencil stencil,
        double[] around,
        double reach = 1
    )
    {
        int d = around.Length;
        double[] guess = _random.NextNormal(d);
        IEnumerable<double[]> axes = Enumerable
            .Range(0, d)
            .Select(k => Enumerable.Range(0, d).Select(t => t == k ? 1.0 : 0).ToArray());
        var candidates =
            from direction in axes.Append(stencil.LeastKnown(guess))
                .Concat(reach < 1 ? [Vectors.Scale(1 / Vectors.Norm(guess), guess)] : [])
            from sign in (double[])[1, -1]
            let point = _function.Admit(
                near.ToCube([.. around.Select((x, k) => x + (sign * direction[k] * (near.IsDiscrete[k] ? 1 : reach)))])
            )
            where point is not null
            let offset = near.ToLocal(point)
            where
                (near.Fence is not var (normal, bound) || Vectors.Dot(normal, offset) <= bound)
                && near.Failures.All(failure => Vectors.Distance(failure, offset) > 0.3)
                && Vectors.Norm(offset) < 3 * Math.Sqrt(d)
            select (Point: point, Doubt: stencil.Doubt(Vectors.Subtract(offset, around)));
        return candidates
            .OrderByDescending(candidate => candidate.Doubt)
            .FirstOrDefault(candidate => IsNew(candidate.Point));
    }

    private double Merit(Sample sample) =>
        sample.Failed ? double.PositiveInfinity : sample.Value + (_price > 0 ? _price * Misses(sample) : 0);

    private double Misses(Sample sample) =>
        Vectors.Norm([
            .. sample
                .Inequalities.Select(g => Math.Max(g, 0))
                .Concat(sample.Equalities)
                .Select((miss, k) => miss / (_scales[k] > 0 ? _scales[k] : 1)),
        ]);

    // The price of a violation is kept high enough for a step towards feasibility to count as a gain.
    private void RaisePrice(Neighbourhood near, Sample predicted)
    {
        double[] own = [.. Centre.Inequalities, .. Centre.Equalities];
        for (int k = 0; k < _scales.Length && near.Samples.Count > 0; k++)
        {
            _scales[k] =
                _scales[k] > 0
                    ? _scales[k]
                    : near
                        .Samples.Take(2 * near.Axes.Length)
                        .Max(sample =>
                            Math.Abs(sample.Inequalities.Concat(sample.Equalities).ElementAt(k) - own[k])
                            / Vectors.Distance(sample.Point, Centre.Point)
                        );
        }

        if (
            _scales.Length > 0
            && !predicted.Failed
            && Misses(Centre) - Misses(predicted) is double relief
            && relief > 1e-14
        )
        {
            double needed = 2 * (predicted.Value - Centre.Value) / relief;
            _price = Math.Max(
                _price,
                needed > 0 ? needed
                    : predicted.Value == Centre.Value && _price == 0 ? Math.Max(Math.Abs(Centre.Value), 1e-100)
                    : 0
            );
        }
    }
}
