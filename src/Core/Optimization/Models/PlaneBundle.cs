using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>Models a function on the unit cube as the highest of some tangent planes.</summary>
public sealed class PlaneBundle
{
    // A quadratic program needs some curvature, in the step and in the height.
    private const double Curvature = 1e-3;

    private readonly List<(Sample Through, double[] Slopes)> _planes = [];

    /// <summary>Adds the plane through a sample.</summary>
    public void Add(Sample through, double[] slopes) => _planes.Add((through, slopes));

    /// <summary>The step to the model's lowest point in a box round a sample, and its gain; null if there is none.</summary>
    /// <param name="centre">The sample.</param>
    /// <param name="radius">Half the width of the box.</param>
    public (double[] Step, double Promise)? Step(Sample centre, double radius)
    {
        double steepest = _planes.Max(plane => Vectors.Norm(plane.Slopes));
        if (!double.IsNormal(steepest) || _planes.Exists(plane => !double.IsFinite(Vectors.Norm(plane.Slopes))))
        {
            return null;
        }

        // The unknowns are the step in radii, and the height in the steepest plane's rise over one.
        int d = centre.Point.Length;
        double rise = steepest * radius;
        var program = new QuadraticProgram(Cholesky.Of(Vectors.Identity(d + 1, Curvature))!, [.. new double[d], 1]);
        double[] lower = Array.ConvertAll(centre.Point, x => Math.Max(-x / radius, -1));
        double[] upper = Array.ConvertAll(centre.Point, x => Math.Min((1 - x) / radius, 1));
        program.AddBox(new Box(lower, upper));
        foreach ((Sample through, double[] slopes) in _planes)
        {
            // A plane that passes above the centre is taken to pass as far below it.
            double height = through.Value + Vectors.Dot(slopes, Vectors.Subtract(centre.Point, through.Point));
            program.Add([.. Vectors.Scale(1 / steepest, slopes), -1], Math.Abs(centre.Value - height) / rise);
        }

        double[]? lowest = program.Solve()?.Solution;
        return lowest?[d] < 0 ? (Vectors.Scale(radius, lowest.AsSpan(0, d)), -lowest[d] * rise) : null;
    }
}
