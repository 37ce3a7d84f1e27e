using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>
/// A descent without derivatives on local polynomial models, in the line of Powell's BOBYQA (2009) and of Conn,
/// Scheinberg and Vicente (2009). Its models come from every known sample nearby, so no run is lost to it, and its
/// region takes on the shape of the valley that it is in. The caller evaluates what it proposes, and may ask for
/// further points before that is done.
/// </summary>
public sealed class TrustRegion
{
    // A model that is more in doubt than the first of these cannot be blamed for a failed step. Above the second, no
    // step is tried.
    private const double Informed = 2;
    private const double Blind = 3000;

    // How far from the centre probes lie, in radii; and, for spare workers, at least how far from the step's end.
    private const double ProbeDistance = 0.6;
    private const double SpareDistance = 0.3;

    // Spare workers also try steps within so many radii, unless one on its way ends within this share of their length.
    private static readonly double[] s_spareReaches = [2.5, 0.4];
    private const double SameStep = 0.3;

    // A spare probe lies at least this share of the step's length from its end. So many per parameter may be on their way.
    private const double SpareShare = 0.5;
    private const int PendingPerParameter = 3;

    // The shape forgets its past within about this many samples per parameter, but no single model decides it.
    private const double ShapeMemory = 1.1;
    private const double MostAdaptation = 0.7;

    // Steps aim this far inside the inequalities, as a distance in the cube.
    private const double Margin = 1e-11;

    // A promised gain below this share of the value is rounding.
    private const double Rounding = 4e-16;

    private readonly IModelledFunction _function;
    private readonly IReadOnlyList<IOptimizer> _solvers;
    private readonly Random _random;
    private readonly NearbySamples _nearby;
    private readonly Matrix<double>[] _hessians;
    private readonly RegionShape _shape;
    private readonly ViolationPrice _price;
    private readonly TrustRadius _radius;
    private readonly List<Trial> _pending = [];
    private readonly Queue<double> _untriedReaches = [];
    private Survey? _survey;
    private double[]? _step;
    private int _unadapted;
    private bool _hasFailed;
    private bool _isCorrecting;

    /// <summary>Starts at a sample that has not failed.</summary>
    /// <param name="function">What to minimize.</param>
    /// <param name="start">The first centre.</param>
    /// <param name="radius">The first radius.</param>
    /// <param name="solvers">Optimizers for models with constraints or formulas, tried in this order.</param>
    /// <param name="random">The source of chance.</param>
    public TrustRegion(
        IModelledFunction function,
        Sample start,
        double radius,
        IReadOnlyList<IOptimizer> solvers,
        Random random
    )
    {
        int d = start.Point.Length;
        _function = function;
        _solvers = solvers;
        _random = random;
        _nearby = new NearbySamples(function);
        _hessians = [.. function.Responses(start).Select(_ => Matrix<double>.Build.Dense(d, d))];
        _shape = new RegionShape(d);
        _price = new ViolationPrice(start.Inequalities.Length + start.Equalities.Length);
        _radius = new TrustRadius(radius, d);
        Centre = start;
    }

    /// <summary>The best sample of this descent.</summary>
    public Sample Centre { get; private set; }

    /// <summary>How far the models are trusted, as a distance in the cube; 0 when no coordinate is left to change.</summary>
    public double Radius => _radius.Value * _shape.Size;

    /// <summary>The gain that the last model promised for its step.</summary>
    public double Promise { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether discrete coordinates stay as they are at the start.</summary>
    public bool HoldsDiscrete { get; init; }

    /// <summary>Whether the curvature grows as the radius shrinks, as it does at a kink or in noise.</summary>
    public bool IsRough => _radius.IsRough;

    /// <summary>The points that it has proposed and has no sample of yet, oldest first.</summary>
    public IReadOnlyList<double[]> Pending => [.. _pending.Select(trial => trial.Point)];

    /// <summary>
    /// The next point to evaluate. Null with nothing <see cref="Pending"/> means that the radius has shrunk instead,
    /// and otherwise that there is nothing worth evaluating before those are done.
    /// </summary>
    public double[]? Propose()
    {
        Update();
        _survey ??= Look(_radius.Value, HoldsDiscrete);
        if (_survey is null)
        {
            _radius.Close();
            return null;
        }

        Trial? trial = _step is null ? ProbeOrStep(_survey) : SpareTrial(_survey, _step);
        if (trial is not null)
        {
            _pending.Add(trial);
        }

        return trial?.Point;
    }

    /// <summary>Takes in the proposed points that have become known, and moves the centre or changes the radius.</summary>
    public void Update()
    {
        List<(Trial Trial, Sample Sample)> done = [];
        foreach (Trial trial in _pending)
        {
            if (_function.Find(trial.Point) is { } sample)
            {
                done.Add((trial, sample));
            }
        }

        if (done.Count == 0)
        {
            return;
        }

        _pending.RemoveAll(trial => _function.Find(trial.Point) is not null);
        _unadapted += done.Count;
        Judge(done);
        ForgetSurvey();
    }

    /// <summary>
    /// For a centre that just misses an inequality: a point inside by more than the models' error, or null. Each
    /// further attempt aims ten times as far inside.
    /// </summary>
    public double[]? ProposeInside(int attempt)
    {
        const double SmallestRadius = 1e-7;
        const double FirstDepth = 1e-3;
        Survey? survey = Look(Math.Max(Radius, SmallestRadius) / _shape.Size, holdsDiscrete: true);
        return survey?.Step(1, survey.Frame.Width * FirstDepth * Math.Pow(10, attempt));
    }

    /// <summary>Makes a sample the centre, which the caller has found to be better.</summary>
    public void MoveTo(Sample sample)
    {
        Centre = sample;
        ForgetSurvey();
    }

    private Survey? Look(double radius, bool holdsDiscrete)
    {
        var frame = new Frame(_function, Centre.Point, _shape, radius, holdsDiscrete);
        return frame.Dimension == 0
            ? null
            : new Survey(_function, Centre, frame, _nearby.Around(Centre.Point), _hessians, _solvers, _random);
    }

    private void ForgetSurvey()
    {
        _survey = null;
        _step = null;
    }

    private Trial? ProbeOrStep(Survey survey)
    {
        double[] centre = new double[survey.Frame.Dimension];
        (double[]? probe, double doubt) = survey.Probe(centre, ProbeDistance, Pending);
        bool needsProbe = doubt > (_hasFailed ? Informed : Blind);
        _hasFailed = false;
        if (probe is not null && needsProbe)
        {
            return new Trial(probe, Centre, _radius.Value);
        }

        double[]? point = survey.Step(1, Margin);
        _step = point is null ? centre : survey.Frame.ToLocal(point);
        Sample predicted = survey.Model.Predict(_step);
        _price.Raise(Centre, predicted, survey.Near.Samples.Take(2 * centre.Length));
        Promise = _price.Merit(Centre) - _price.Merit(predicted);
        _untriedReaches.Clear();
        Array.ForEach(s_spareReaches, _untriedReaches.Enqueue);

        bool isWorthIt = Promise > Rounding * Math.Abs(Centre.Value) && IsUntried(survey, point);
        if (isWorthIt)
        {
            var trial = new Trial(point!, Centre, _radius.Value)
            {
                Promise = Promise,
                Length = survey.Length(_step),
                WasInformed = doubt <= Informed,
            };
            AdaptShape(survey.Frame, Promise / trial.Length);
            return trial;
        }

        if (_pending.Count > 0)
        {
            return SpareTrial(survey, _step);
        }

        _hasFailed = true;
        _radius.ShrinkWithoutStep(Curvature());
        ForgetSurvey();
        return null;
    }

    // With the step on its way: a bolder and a more careful one, and then what the next model will need.
    private Trial? SpareTrial(Survey survey, double[] step)
    {
        if (_pending.Count > (PendingPerParameter * survey.Frame.Dimension) + 1)
        {
            return null;
        }

        while (_untriedReaches.TryDequeue(out double reach))
        {
            double[]? point = survey.Step(reach, Margin);
            if (IsUntried(survey, point))
            {
                return new Trial(point!, Centre, _radius.Value)
                {
                    Length = survey.Length(survey.Frame.ToLocal(point!)),
                };
            }
        }

        double distance = Math.Max(SpareDistance, SpareShare * survey.Length(step));
        double[]? probe = survey.Probe(step, distance, Pending).Point;
        return probe is null ? null : new Trial(probe, Centre, _radius.Value);
    }

    private bool IsUntried(Survey survey, double[]? point)
    {
        if (point is null || !_function.IsNew(point))
        {
            return false;
        }

        double[] offset = survey.Frame.ToLocal(point);
        double apart = SameStep * Vectors.Norm(offset);
        return _pending.TrueForAll(trial => Vectors.Distance(survey.Frame.ToLocal(trial.Point), offset) > apart);
    }

    private void AdaptShape(Frame frame, double slope)
    {
        // A formula of several responses has no one Hessian to follow.
        bool showsCurvature = !_function.IsComposite && _survey!.Near.Samples.Count > frame.Dimension + 1;
        if (showsCurvature && _unadapted > 0)
        {
            double share = Math.Min(_unadapted / (ShapeMemory * frame.Dimension), MostAdaptation);
            _shape.Adapt(frame.Axes, _radius.Value * _radius.Value * frame.Section(_hessians[0]), slope, share);
            _unadapted = 0;
        }
    }

    private void Judge(List<(Trial Trial, Sample Sample)> done)
    {
        Sample before = Centre;
        Trial? winner = null;
        foreach ((Trial trial, Sample sample) in done)
        {
            // Until a step has shown what the constraints are worth, a probe must not trade them for the objective.
            bool mayWin = trial.Length > 0 || _price.IsSet || sample.Violation() <= Centre.Violation();
            if (mayWin && _price.Merit(sample) < _price.Merit(Centre))
            {
                Centre = sample;
                winner = trial;
            }
        }

        // A step from a centre that has since been left says little about the radius here.
        int last = done.FindLastIndex(entry => entry.Trial.IsStep && ReferenceEquals(entry.Trial.Centre, before));
        if (last >= 0)
        {
            (Trial step, Sample sample) = done[last];
            double ratio = (_price.Merit(step.Centre) - _price.Merit(sample)) / step.Promise;

            // The next models know by how much the step missed the constraints, so it gets one more try at this radius.
            double gainBeforeMisses = _price.Merit(step.Centre) - sample.Value;
            bool hasOnlyMissed = sample.Violation() > 0 && gainBeforeMisses > TrustRadius.Good * step.Promise;
            _isCorrecting = hasOnlyMissed && ratio <= TrustRadius.Fair && !_isCorrecting;
            _hasFailed = !_isCorrecting && !_radius.Judge(step, ratio, done.Count, Curvature());
        }
        else if (done.TrueForAll(entry => entry.Sample.Failed))
        {
            _radius.ShrinkFromFailures();
        }

        if (winner is { IsStep: false, Length: > 0 })
        {
            _radius.Follow(winner);
        }

        _radius.Limit(_shape.Size);
    }

    private double Curvature() => _function.IsComposite ? 0 : Vectors.Norm(_hessians[0].AsColumnMajorArray());
}
