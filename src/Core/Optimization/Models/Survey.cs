using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>What the known samples say round one centre at one radius: where to step, and where to probe.</summary>
internal sealed class Survey
{
    private readonly IModelledFunction _function;
    private readonly IReadOnlyList<IOptimizer> _solvers;
    private readonly Random _random;
    private readonly Stencil _stencil;
    private readonly Probes _probes;
    private readonly Lazy<LocalModel> _model;
    private readonly bool _isPlain;

    public Survey(
        IModelledFunction function,
        Sample centre,
        Frame frame,
        IEnumerable<Sample> known,
        Matrix<double>[] hessians,
        IReadOnlyList<IOptimizer> solvers,
        Random random
    )
    {
        _function = function;
        _solvers = solvers;
        _random = random;
        _isPlain = !function.IsComposite && centre.Inequalities.Length + centre.Equalities.Length == 0;
        Frame = frame;
        Near = new Neighbourhood(frame, known);
        _stencil = new Stencil(Near.Offsets, frame.Dimension, StencilPrior.Interpolation);
        _probes = new Probes(function, frame, Near, random);
        _model = new(() => new LocalModel(function, centre, frame, Near, _stencil, hessians));
    }

    public Frame Frame { get; }

    public Neighbourhood Near { get; }

    /// <summary>The models. They are fitted when they are first needed.</summary>
    public LocalModel Model => _model.Value;

    /// <summary>The length of an offset in radii, by the norm in which steps are limited.</summary>
    public double Length(double[] offset) => _isPlain ? Vectors.Norm(offset) : Vectors.MaxNorm(offset);

    /// <summary>The allowed point at which the modelled problem is best; null if there is none.</summary>
    /// <param name="reach">How many radii the step may be long.</param>
    /// <param name="margin">How far inside the inequalities to aim, as a distance in the cube.</param>
    public double[]? Step(double reach, double margin)
    {
        List<Wall> walls = Frame.Faces(2 * reach * Math.Sqrt(Frame.Dimension));
        if (Near.Fence is { } fence)
        {
            walls.Add(fence);
        }

        double[]? point = Minimize(reach, walls, margin);
        if (point is null || Frame.DiscreteAxes == 0 || Frame.DiscreteAxes == Frame.Dimension)
        {
            return point;
        }

        // The discrete coordinates have been rounded, and the others now make the best of that.
        double[] rounded = Frame.ToLocal(point);
        for (int k = 0; k < Frame.DiscreteAxes; k++)
        {
            double[] axis = new double[Frame.Dimension];
            axis[k] = 1;
            walls.Add(new Wall(axis, rounded[k]));
            walls.Add(new Wall(Vectors.Scale(-1, axis), -rounded[k]));
        }

        return Minimize(reach, walls, margin);
    }

    /// <summary>The point that a model round an offset would need most, and how much that model is in doubt there.</summary>
    /// <param name="around">The offset.</param>
    /// <param name="distance">How far from it to look, in radii.</param>
    /// <param name="pending">Points whose values are on their way.</param>
    public (double[]? Point, double Doubt) Probe(double[] around, double distance, IReadOnlyList<double[]> pending)
    {
        if (pending.Count == 0 && Vectors.MaxNorm(around) == 0)
        {
            return _probes.Best(_stencil, around, distance);
        }

        IEnumerable<double[]> all = [new double[around.Length], .. Near.Offsets, .. pending.Select(Frame.ToLocal)];
        double[][] moved = [.. all.Select(offset => Vectors.Subtract(offset, around)).Where(s => Vectors.Norm(s) > 0)];
        return _probes.Best(new Stencil(moved, around.Length, StencilPrior.Interpolation), around, distance);
    }

    private double[]? Minimize(double reach, List<Wall> walls, double margin)
    {
        double[] offset = _isPlain
            ? BallStep.Minimize(Model.Objective, reach, walls)
            : new BoxStep(Model, Frame.Dimension, reach, walls, margin / Frame.Width).Minimize(_solvers, _random);
        return _function.Admit(Frame.ToCube(offset));
    }
}
