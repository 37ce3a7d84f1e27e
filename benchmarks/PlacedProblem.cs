using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>A test problem in a box that is shifted by about 1% of its width, so that no method profits from its middle.</summary>
internal sealed class PlacedProblem
{
    // The standard deviation of the shift, and its limit, as shares of the width.
    private const double UsualShift = 0.01;
    private const double LargestShift = 0.025;

    private readonly Func<double[], double> _function;
    private readonly double[] _lower;
    private readonly double _width;
    private readonly double _minimum;

    public PlacedProblem(TestProblem problem, int seed)
    {
        _function = problem.Function(seed);
        _width = problem.Upper - problem.Lower;
        _minimum = problem.Minimum;
        double Lower(double normal) =>
            problem.Lower + (Math.Clamp(UsualShift * normal, -LargestShift, LargestShift) * _width);
        _lower = Array.ConvertAll(new Random((7919 * seed) + 13).NextNormal(problem.Dimension), Lower);
    }

    /// <summary>The study that minimizes it.</summary>
    public StudyDefinition Study(int budget)
    {
        string[] names = [.. _lower.Select((_, t) => $"x{t + 1}")];
        var study = new StudyDefinition();
        foreach ((string name, double lower) in names.Zip(_lower))
        {
            study.Parameter(name, lower, lower + _width);
        }

        study.Function("f", point => _function(Array.ConvertAll(names, name => point[name])));
        return study.Minimize("f").Budget(budget);
    }

    /// <summary>How far it is above its minimum at a point of the unit cube.</summary>
    public double GapAt(double[] unit) => _function([.. unit.Select((u, t) => _lower[t] + (u * _width))]) - _minimum;

    public double[] ToUnit(IEnumerable<double> point) => [.. point.Select((x, t) => (x - _lower[t]) / _width)];
}
