namespace PluginSparse.Applications.Fuzzy;

/// <summary>
/// Tries other basins, which the surrogate may rank wrongly. One coordinate at a time is moved to the ends of the cut
/// and to where other cuts have their extrema, and then all moves that helped are made at once.
/// </summary>
internal sealed class Scouting(CutRuns runs)
{
    // About this many cuts scout. The others take over what those find.
    private const int Scouts = 20;

    // Coordinates that are closer than this, in the unit cube, count as one basin.
    private const double SameBasin = 0.05;

    /// <summary>Every so many cuts, one scouts.</summary>
    public int Spacing { get; } = 1 + (runs.Ends.Count / 2 / Scouts);

    /// <summary>Scouts from the widest cut on, with a share of the runs left. False if it ran nothing.</summary>
    public async ValueTask<bool> RunAsync(double share)
    {
        int before = runs.Remaining;
        double left = share * before;
        OrderedDictionary<CutEnd, List<double[]>[]> moves = [];
        foreach (CutEnd scout in runs.Ends.Where(end => end.Cut % Spacing == 0).OrderBy(end => end.Cut))
        {
            List<double[]>[] own = MovesByAxis(scout);
            left -= runs.Cost(own.SelectMany(along => along)) + 1;
            if (left >= 0)
            {
                moves[scout] = own;
            }
        }

        await runs.RunAsync(moves.Values.SelectMany(axes => axes.SelectMany(along => along)));
        await runs.RunAsync(moves.Select(own => Combine(own.Key, own.Value)));
        return runs.Remaining < before;
    }

    private List<double[]>[] MovesByAxis(CutEnd scout) => [.. scout.Point.Select((_, axis) => Moves(scout, axis))];

    // The first move stays in place.
    private List<double[]> Moves(CutEnd scout, int axis)
    {
        IEnumerable<double> others = runs.Ends.Where(end => end.Sign == scout.Sign).Select(end => end.Point[axis]);
        List<double[]> moves = [scout.Point];
        foreach (double coordinate in others.Prepend(0).Prepend(1))
        {
            double[] move = [.. scout.Point];
            move[axis] = Math.Clamp(coordinate, scout.Box.Lower[axis], scout.Box.Upper[axis]);
            if (moves.All(known => Math.Abs(known[axis] - move[axis]) >= SameBasin))
            {
                moves.Add(move);
            }
        }

        return moves;
    }

    private double[] Combine(CutEnd scout, List<double[]>[] moves)
    {
        double Score(double[] point) =>
            double.IsNaN(runs.Value(point)) ? double.PositiveInfinity : scout.Sign * runs.Value(point);
        return [.. moves.Select((along, axis) => along.MinBy(Score)![axis])];
    }
}
