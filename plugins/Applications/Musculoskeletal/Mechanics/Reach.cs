namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// What the muscles can hold. The total moment is a sum over them, so its extremes at an angle are found muscle by
/// muscle, and a load can be held there exactly if zero lies between the two.
/// </summary>
internal sealed class Reach(Joint joint)
{
    // Forces are close to linear in the activation, so a few samples find the cell of an extreme.
    private const int Cells = 16;

    private readonly double[] _activations = Joint.Spread(joint.Activation, Cells);

    // For each direction, the muscles' extreme moment along the scan.
    private readonly Dictionary<int, Tangent[]> _envelopes = [];

    /// <summary>The activations that give the greatest moment (direction 1) or the least (-1).</summary>
    public double[] Utmost(double angle, int direction) =>
        [.. joint.Muscles.Select((_, m) => Utmost(m, angle, direction))];

    /// <summary>
    /// For an angle where the moment cannot be moved far enough in a direction, the nearest where it can; null if there
    /// is none.
    /// </summary>
    public double? Nearest(double load, double angle, int direction)
    {
        // By the envelope theorem, the extreme's slope is that at fixed activations.
        Tangent Extreme(double weight, double at) => joint.Balance(weight, Utmost(at, direction), at);
        if (!_envelopes.TryGetValue(direction, out Tangent[]? envelope))
        {
            envelope = Array.ConvertAll(joint.Scan, at => Extreme(0, at));
            _envelopes[direction] = envelope;
        }

        Tangent[] loaded = [.. envelope];
        joint.AddLoad(loaded, load);
        List<double> limits = Roots.All(at => Extreme(load, at), joint.Scan, loaded, joint.Tolerance);
        return limits.Count == 0 ? null : limits.MinBy(limit => Math.Abs(limit - angle));
    }

    /// <summary>
    /// The least and the greatest load that can be held at an angle; not finite where the load has no lever arm.
    /// </summary>
    public double[] Loads(double angle)
    {
        double Limit(int direction) =>
            -joint.Balance(0, Utmost(angle, direction), angle).Value / joint.LoadArm(angle).Value;

        double[] limits = [Limit(1), Limit(-1)];
        Array.Sort(limits);
        return limits;
    }

    private double Utmost(int muscle, double angle, int direction)
    {
        int best = 0;
        Tangent most = joint.Moment(muscle, angle, _activations[0]);
        for (int k = 1; k <= Cells; k++)
        {
            Tangent moment = joint.Moment(muscle, angle, _activations[k]);
            if (direction * moment.Value > direction * most.Value)
            {
                best = k;
                most = moment;
            }
        }

        int uphill = Math.Clamp(best + Math.Sign(direction * most.Slope), 0, Cells);
        if (uphill == best)
        {
            return _activations[best];
        }

        double turn = Roots.Turn(
            activation => joint.Moment(muscle, angle, activation),
            _activations[Math.Min(best, uphill)],
            _activations[Math.Max(best, uphill)],
            direction
        );
        return direction * joint.Moment(muscle, angle, turn).Value > direction * most.Value ? turn : _activations[best];
    }
}
