using System.Runtime.InteropServices;
using PluginSparse.Grids;

namespace PluginSparse.Surrogates;

/// <summary>An interpolant with the polynomials of its basis, so that it opens without the basis' plugin.</summary>
internal sealed record StoredSpline(string Basis, StoredAxis[] Axes, int[] Points, StoredOutput[] Outputs)
{
    public static StoredSpline Of(Interpolant interpolant)
    {
        (SparseGrid grid, TensorBasis basis, IReadOnlyList<string> names, IReadOnlyList<double[]> surpluses) =
            interpolant;
        int[] ranks = new int[grid.Count * grid.Dimension];
        for (int k = 0; k < grid.Count; k++)
        {
            MemoryMarshal.Cast<Node, int>(grid[k]).CopyTo(ranks.AsSpan(k * grid.Dimension));
        }

        StoredAxis[] axes = [.. GridAxis.Of(grid).Select((axis, t) => StoredAxis.Of(basis, t, axis.Nodes))];
        StoredOutput[] outputs = [.. names.Select((name, k) => new StoredOutput(name, surpluses[k]))];
        return new StoredSpline(basis.Name, axes, ranks, outputs);
    }

    public Interpolant ToInterpolant()
    {
        Stored.CheckNames(Outputs);
        Stored.CheckNoNull(Axes);
        Stored.Check(Axes.Length > 0 && Points.Length > 0, "It needs points, and one axis per parameter that varies.");
        Stored.Check(Outputs.All(output => output.Surpluses.All(double.IsFinite)), "A surplus is not finite.");

        var grid = new SparseGrid(Axes.Length, Array.ConvertAll(Points, Node.FromRank));
        Stored.Check(
            Enumerable.Range(0, grid.Count).All(k => grid.IndexOf(grid[k]) == k),
            "A grid point is listed twice."
        );
        return new Interpolant(
            grid,
            new TensorBasis(Basis, [.. Axes.Select(axis => axis.ToBasis())]),
            [.. Outputs.Select(output => output.Name)],
            [.. Outputs.Select(output => output.Surpluses)]
        );
    }
}

internal sealed record StoredOutput(string Name, double[] Surpluses);

internal sealed record StoredAxis(int Degree, int Properties, StoredFunction[] Functions)
{
    public static StoredAxis Of(TensorBasis basis, int dimension, IEnumerable<Node> nodes)
    {
        IBasis factor = basis.Factors[dimension];
        List<StoredFunction> functions = [];
        foreach (Node node in nodes)
        {
            PiecewisePolynomial function = basis.Function(dimension, node);
            functions.Add(
                new StoredFunction(node.Rank, factor.Point(node), [.. function.Breaks], [.. function.Coefficients])
            );
        }

        return new StoredAxis(factor.Degree, (int)factor.Properties, [.. functions]);
    }

    public IBasis ToBasis()
    {
        Stored.CheckNoNull(Functions);
        Dictionary<int, (double Point, PiecewisePolynomial Function)> byRank = [];
        foreach (StoredFunction stored in Functions)
        {
            byRank[stored.Rank] = (stored.Point, stored.ToFunction());
        }

        return new ListedBasis(Degree, (BasisProperties)Properties, byRank);
    }

    private sealed class ListedBasis(
        int degree,
        BasisProperties properties,
        Dictionary<int, (double Point, PiecewisePolynomial Function)> byRank
    ) : IBasis
    {
        public int Degree => degree;

        public BasisProperties Properties => properties;

        public double Point(Node node) => Find(node).Point;

        public PiecewisePolynomial Function(Node node) => Find(node).Function;

        private (double Point, PiecewisePolynomial Function) Find(Node node)
        {
            if (!byRank.TryGetValue(node.Rank, out (double, PiecewisePolynomial) found))
            {
                throw new ArgumentException($"The stored basis has no function for the node {node}.");
            }

            return found;
        }
    }
}

internal sealed record StoredFunction(int Rank, double Point, double[] Breaks, double[] Coefficients)
{
    // Beyond these, derivatives would overflow.
    private const int HighestDegree = 100;
    private const double NarrowestPiece = 1e-30;

    public PiecewisePolynomial ToFunction()
    {
        bool isInside = Breaks is [>= 0, .., <= 1];
        Stored.Check(
            isInside && Coefficients.All(double.IsFinite),
            "A basis function is not finite or reaches outside [0, 1]."
        );

        var function = new PiecewisePolynomial(Breaks, Coefficients);
        bool hasRoom = Breaks.Zip(Breaks.Skip(1)).All(piece => piece.Second - piece.First > NarrowestPiece);
        Stored.Check(function.Degree <= HighestDegree && hasRoom, "A basis function is too steep.");
        return function;
    }
}
