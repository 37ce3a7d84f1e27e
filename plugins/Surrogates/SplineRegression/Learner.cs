using System.Buffers;
using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Surrogates.SplineRegression;

/// <summary>Ridge regression of some settings on a grid that grows where the residuals call for it, by the normal equations.</summary>
internal sealed class Learner
{
    // Scoring a candidate costs a pass over the settings.
    private const int CandidatesPerNewFunction = 16;
    private const int FewestCandidates = 2000;

    private readonly Block[] _blocks;
    private readonly double _constantShare;
    private readonly List<double[]> _gram = [];
    private readonly List<double> _right = [];

    /// <param name="functions">The first functions. The learner adds to them.</param>
    /// <param name="blocks">The settings to learn from.</param>
    /// <param name="constantShare">A constant that is added to all values.</param>
    /// <param name="cancellation">Ends the work.</param>
    public Learner(GridFunctions functions, Block[] blocks, double constantShare, CancellationToken cancellation)
    {
        Functions = functions;
        _blocks = blocks;
        _constantShare = constantShare;
        ExtendEquations(cancellation);
    }

    public GridFunctions Functions { get; }

    /// <summary>The factor of the normal equations of the first functions; null if the penalty is too slight for them.</summary>
    public Cholesky? Factor(int count, double penalty)
    {
        double[] matrix = ArrayPool<double>.Shared.Rent(count * count);
        for (int row = 0; row < count; row++)
        {
            _gram[row].CopyTo(matrix, row * count);
        }

        Cholesky? factor = Cholesky.Of(matrix.AsSpan(0, count * count), penalty);
        ArrayPool<double>.Shared.Return(matrix);
        return factor;
    }

    /// <summary>The weights of the functions that were factored.</summary>
    public double[] Solve(Cholesky factor) => factor.Solve([.. _right.Take(factor.Size)]);

    /// <summary>Adds up to this many children of the grid's points: those that would each take most from the residuals.</summary>
    public void Grow(double[] weights, double penalty, int count, CancellationToken cancellation)
    {
        GridFunctions candidates = Candidates(weights, Math.Max(CandidatesPerNewFunction * count, FewestCandidates));
        double[] overlaps = new double[candidates.Count];
        double[] squares = new double[candidates.Count];
        var own = new Columns(Functions, weights.Length);
        var columns = new Columns(candidates, candidates.Count);
        foreach (Block block in _blocks)
        {
            cancellation.ThrowIfCancellationRequested();
            own.Load(block);
            double[] residuals = Vectors.Subtract(Targets(block), own.Multiply(weights));
            columns.Load(block);
            foreach (int k in columns.Active)
            {
                ReadOnlySpan<double> column = columns.Column(k);
                overlaps[k] += Vectors.Dot(column, residuals);
                squares[k] += Vectors.Dot(column, column);
            }
        }

        double Gain(int k) => overlaps[k] * overlaps[k] / (squares[k] + penalty);
        foreach (
            int k in Enumerable
                .Range(0, candidates.Count)
                .Where(k => squares[k] > 0)
                .OrderByDescending(Gain)
                .Take(count)
        )
        {
            Functions.Add(candidates.Grid[k]);
        }

        ExtendEquations(cancellation);
    }

    /// <summary>What the block's rows are to give.</summary>
    public double[] Targets(Block block) => Vectors.Add(block.Values, _constantShare, block.Weights);

    // The children of the functions that contribute most come first.
    private GridFunctions Candidates(double[] weights, int most)
    {
        int[] deepest = [.. Functions.Basis.Factors.Select(factor => factor.MaxLevel)];
        var candidates = new GridFunctions(Functions.Basis, Functions.Space);
        double Contribution(int k) => weights[k] * weights[k] * _gram[k][k];
        foreach (int parent in Enumerable.Range(0, weights.Length).OrderByDescending(Contribution))
        {
            foreach (Node[] child in Hierarchy.Children(Functions.Grid[parent].ToArray(), deepest))
            {
                if (Functions.Grid.IndexOf(child) < 0)
                {
                    candidates.Add(child);
                }
            }

            if (candidates.Count >= most)
            {
                break;
            }
        }

        return candidates;
    }

    // Only the rows of the new functions are worked out.
    private void ExtendEquations(CancellationToken cancellation)
    {
        int known = _gram.Count;
        for (int row = known; row < Functions.Count; row++)
        {
            _gram.Add(new double[row + 1]);
            _right.Add(0);
        }

        var columns = new Columns(Functions, Functions.Count);
        double[] all = ArrayPool<double>.Shared.Rent(Functions.Count * Block.Size);
        foreach (Block block in _blocks)
        {
            cancellation.ThrowIfCancellationRequested();
            columns.Load(block);
            double[] targets = Targets(block);
            ReadOnlySpan<int> active = columns.Active;
            int old = 0;
            for (int k = 0; k < active.Length; k++)
            {
                ReadOnlySpan<double> column = columns.Column(active[k]);
                column.CopyTo(all.AsSpan(k * block.Count));
                if (active[k] < known)
                {
                    old++;
                }
                else
                {
                    _right[active[k]] += Vectors.Dot(column, targets);
                }
            }

            GramMatrix.Add(all.AsSpan(0, active.Length * block.Count), active, old, _gram);
        }

        ArrayPool<double>.Shared.Return(all);
    }
}
