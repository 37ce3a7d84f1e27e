using PluginSparse.Applications.Topology.Elasticity;

namespace PluginSparse.Applications.Topology.Cells;

/// <summary>
/// A micro-cell model of the thesis' section 6.3.1. Its parameters are the widths of its bars and then its shears.
/// Before shearing it fills [-½, ½]ᵈ, and it is the same at a point and at the opposite one.
/// </summary>
internal abstract class MicroCell
{
    /// <summary>The thinnest bar. At 0 and 1 the tensor jumps.</summary>
    public const double Thinnest = 0.01;

    // The shear of an upright cell.
    private const double NoShear = 0.5;

    // Shearing angles up to 0.35π either way.
    private const double LeastShear = 0.15;

    protected MicroCell(string shape, int dimension, int bars, bool isSheared)
    {
        Name = Invariant($"{(isSheared ? "sheared-" : "")}{shape}-{dimension}d");
        Dimension = dimension;
        Bars = bars;
        Voigt = Voigt.Of(dimension);
        int shears = isSheared ? dimension - 1 : 0;
        var parameters = new Parameter[bars + shears];
        for (int t = 0; t < parameters.Length; t++)
        {
            double least = t < bars ? Thinnest : LeastShear;
            parameters[t] = new Parameter(Invariant($"x{t + 1}"), least, 1 - least);
        }

        Parameters = parameters;
    }

    public static IReadOnlyList<MicroCell> All { get; } =
    [
        new CrossCell(2, false),
        new FramedCell(false),
        new CrossCell(2, true),
        new FramedCell(true),
        new CrossCell(3, false),
        new CrossCell(3, true),
    ];

    public string Name { get; }

    public int Dimension { get; }

    public int Bars { get; }

    public Voigt Voigt { get; }

    public IReadOnlyList<Parameter> Parameters { get; }

    public bool IsSheared => Parameters.Count > Bars;

    /// <summary>The names of what a run gives: the tensor's entries, then the density.</summary>
    public IReadOnlyList<string> Outputs =>
        [.. Voigt.Entries.Select(entry => Invariant($"E{entry.Row + 1}{entry.Column + 1}")), "density"];

    /// <summary>
    /// Whether it becomes solid within the range of its parameters, which puts a kink into its tensor.
    /// </summary>
    public bool FillsUp => Density(Uniform(1 - Thinnest)) == 1;

    /// <summary>
    /// Whether it is its own mirror image along each axis, so that each shear strain couples to nothing else.
    /// </summary>
    protected abstract bool IsOrthotropic { get; }

    /// <summary>Whether an entry of the tensor, and so of its Cholesky factor, can differ from zero.</summary>
    public bool Couples((int Row, int Column) entry) =>
        !IsOrthotropic || entry.Row == entry.Column || entry.Column < Dimension;

    /// <summary>How far the cell is moved along an axis per unit of the last axis.</summary>
    public double Slant(ReadOnlySpan<double> x, int axis) =>
        IsSheared && axis < Dimension - 1 ? Math.Tan((NoShear - x[Bars + axis]) * Math.PI) : 0;

    /// <summary>The parameters with one width for all bars, and no shear.</summary>
    public double[] Uniform(double width) => [.. Parameters.Select((_, t) => t < Bars ? width : NoShear)];

    /// <summary>The parameter that takes the place of this one in the cell's mirror image.</summary>
    public virtual int MirrorImage(int parameter) => parameter;

    /// <summary>Whether this parameter is a shear that a mirror across the axis reverses.</summary>
    public bool IsReversed(int parameter, int axis) =>
        parameter >= Bars && (axis == parameter - Bars || axis == Dimension - 1);

    /// <summary>The exact share of material.</summary>
    public abstract double Density(ReadOnlySpan<double> x);

    /// <summary>Whether there is material at a point of the cell before shearing.</summary>
    public abstract bool Contains(ReadOnlySpan<double> x, ReadOnlySpan<double> point);

    /// <summary>The distances from the centre at which the material has faces across an axis.</summary>
    public abstract IEnumerable<double> Faces(double[] x, int axis);

    /// <summary>
    /// The share of material in a box that none of the <see cref="Faces"/> cuts, and the slope of the diagonal bar that
    /// does.
    /// </summary>
    public virtual (double Share, int Slope) Fill(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> edges
    ) => (Contains(x, centre) ? 1 : 0, 0);
}
