using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>Finds the point that would inform a local model most.</summary>
internal sealed class Probes(IModelledFunction function, Frame frame, Neighbourhood near, Random random)
{
    // In radii: how far a probe keeps from a failure, and how far it may stray when it is moved to an allowed point.
    private const double FromFailure = 0.3;
    private const double Farthest = 3;

    // In many dimensions only so many axes are tried, since each trial costs as much as a prediction's variance.
    private const int MostAxes = 2;

    /// <summary>The most doubtful of some points round an offset, and that doubt; no point if none is allowed.</summary>
    /// <param name="stencil">The points that are known or on their way, as seen from that offset.</param>
    /// <param name="around">The offset.</param>
    /// <param name="distance">How far from it to look.</param>
    public (double[]? Point, double Doubt) Best(Stencil stencil, double[] around, double distance)
    {
        List<Wall> faces = frame.Faces(Vectors.Norm(around) + 1);
        (double[]? Point, double Doubt) best = (null, double.NegativeInfinity);
        foreach (double[] move in Moves(stencil, distance))
        {
            double[] target = Vectors.Add(around, 1, move);
            if (!faces.TrueForAll(face => face.Allows(target)))
            {
                // The nearest offset inside the cube, which in a slanted region is not the nearest point.
                target = BallStep.MinimizeQuadratic(
                    Vectors.Scale(-1, target),
                    Vectors.Identity(target.Length),
                    2 * Vectors.Norm(target),
                    faces
                );
            }

            if (function.Admit(frame.ToCube(target)) is not { } point)
            {
                continue;
            }

            double[] offset = frame.ToLocal(point);
            double doubt = IsSafe(offset) ? stencil.Doubt(Vectors.Subtract(offset, around), distance) : double.NaN;
            if (doubt > best.Doubt && function.IsNew(point))
            {
                best = (point, doubt);
            }
        }

        return best;
    }

    private IEnumerable<double[]> Moves(Stencil stencil, double distance)
    {
        double[] guess = random.NextNormal(frame.Dimension);
        List<double[]> moves =
        [
            Vectors.Scale(distance, stencil.LeastKnown(guess)),
            Vectors.Scale(distance / Vectors.Norm(guess), guess),
        ];

        // A discrete coordinate changes only by a whole radius.
        int[] continuous = [.. Enumerable.Range(frame.DiscreteAxes, frame.Dimension - frame.DiscreteAxes)];
        random.Shuffle(continuous);
        foreach (int k in Enumerable.Range(0, frame.DiscreteAxes).Concat(continuous.Take(MostAxes)))
        {
            double[] move = new double[frame.Dimension];
            move[k] = k < frame.DiscreteAxes ? 1 : distance;
            moves.Add(move);
        }

        return moves.Concat(moves.Select(move => Vectors.Scale(-1, move)));
    }

    private bool IsSafe(double[] offset) =>
        near.Fence?.Allows(offset) != false
        && near.Failures.TrueForAll(failure => Vectors.Distance(failure, offset) > FromFailure)
        && Vectors.Norm(offset) < Farthest * Math.Sqrt(offset.Length);
}
