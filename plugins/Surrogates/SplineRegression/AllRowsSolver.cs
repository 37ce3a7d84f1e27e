using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.SplineRegression;

/// <summary>
/// Solves the least-squares problem of any number of settings by conjugate gradients. The equations of a sample of
/// them are the preconditioner, so a few passes over the settings suffice, each in time proportional to their number.
/// </summary>
internal sealed class AllRowsSolver(
    Learner sample,
    Cholesky sampleFactor,
    double penalty,
    CancellationToken cancellation
)
{
    /// <summary>Enough steps to take in a small share of further settings.</summary>
    public const int FewSteps = 3;

    private const int MostSteps = 10;

    // It ends when a step takes less than this share from the sum of squares.
    private const double Tolerance = 3e-5;

    // The blocks are summed in this many parts, always the same, so that the number of cores changes no bit.
    private const int Parts = 16;

    public double[] Improve(double[] start, Block[] blocks, int steps = MostSteps)
    {
        double[] weights = [.. start];
        (double[] gradient, double misfit) = Pass(weights, blocks, subtractsTargets: true);
        double[] direction = new double[weights.Length];
        double lastLength = double.PositiveInfinity;
        for (int step = 0; step < steps; step++)
        {
            double[] preconditioned = sampleFactor.Solve(gradient);
            double length = Vectors.Dot(gradient, preconditioned);
            direction = Vectors.Add(Vectors.Scale(length / lastLength, direction), -1, preconditioned);
            lastLength = length;

            (double[] product, double curvature) = Pass(direction, blocks, subtractsTargets: false);
            if (!(curvature > 0 && length > 0))
            {
                break;
            }

            Vectors.AddTo(weights, length / curvature, direction);
            Vectors.AddTo(gradient, length / curvature, product);
            double gain = length * length / curvature;
            misfit -= gain;
            if (gain < Tolerance * misfit)
            {
                break;
            }
        }

        return weights;
    }

    // With r = A v, or A v - targets: Aᵀ r + penalty · v, and |r|² + penalty · |v|².
    private (double[] Product, double Square) Pass(double[] vector, Block[] blocks, bool subtractsTargets)
    {
        double[][] products = new double[Parts][];
        double[] squares = new double[Parts];
        Parallel.For(0, Parts, new ParallelOptions { CancellationToken = cancellation }, part =>
        {
            var columns = new Columns(sample.Functions, vector.Length);
            products[part] = new double[vector.Length];
            for (int k = part; k < blocks.Length; k += Parts)
            {
                columns.Load(blocks[k]);
                double[] rows = columns.Multiply(vector);
                if (subtractsTargets)
                {
                    Vectors.AddTo(rows, -1, sample.Targets(blocks[k]));
                }

                squares[part] += Vectors.Dot(rows, rows);
                columns.AddInnerProducts(rows, products[part]);
            }
        });

        double[] product = Vectors.Scale(penalty, vector);
        Array.ForEach(products, part => Vectors.AddTo(product, 1, part));
        return (product, squares.Sum() + (penalty * Vectors.Dot(vector, vector)));
    }
}
