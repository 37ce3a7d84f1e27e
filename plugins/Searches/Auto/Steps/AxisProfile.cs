namespace PluginSparse.Searches.Auto.Steps;

/// <summary>
/// One parameter's own term of a cost that is a sum of such terms, up to a constant. It proposes positions as Brent-STEP
/// does (Baudiš and Pošík, 2015): the bottom of a parabola, or the middle of the gap that could most easily hide a record.
/// </summary>
/// <param name="round">Gives the allowed position that is nearest to one.</param>
internal sealed class AxisProfile(Func<double, double> round)
{
    // A gap is judged by how sharply the term would have to bend in it to beat the record by this share of its range.
    private const double Aim = 1e-3;

    // Positions that are closer than this are the same.
    private const double Closest = 1e-12;

    private readonly SortedList<double, double> _terms = [];

    /// <summary>The position with the least term.</summary>
    public double Best => _terms.MinBy(term => term.Value).Key;

    /// <summary>The difference between the largest term and the least.</summary>
    public double Range => _terms.Values.Max() - Least;

    private double Least => _terms.Values.Min();

    private IList<double> Positions => _terms.Keys;

    public double this[double position]
    {
        get => _terms[position];
        set => _terms[position] = value;
    }

    /// <summary>The lowest bottom of a parabola round a local minimum, and by how much it would beat the record.</summary>
    public (double Position, double Gain) Dip()
    {
        double least = Least;
        (double Position, double Gain) best = (Best, 0);
        for (int k = 0; k < _terms.Count; k++)
        {
            if (IsLocalMinimum(k) && BottomNear(k) is var (position, term) && least - term > best.Gain)
            {
                best = (position, least - term);
            }
        }

        return best;
    }

    /// <summary>The middles of the gaps, the most promising first. A bound is the middle of a gap with its mirror image.</summary>
    public IEnumerable<double> Gaps()
    {
        double aim = Least - (Aim * Range);
        double Depth(int k) => Math.Sqrt(_terms.Values[k] - aim);
        int last = _terms.Count - 1;
        List<(double Middle, double Bend)> gaps =
        [
            (round(0), Depth(0) / Positions[0]),
            (round(1), Depth(last) / (1 - Positions[last])),
        ];
        for (int k = 0; k < last; k++)
        {
            double width = Positions[k + 1] - Positions[k];
            gaps.Add((round(Positions[k] + (width / 2)), (Depth(k) + Depth(k + 1)) / width));
        }

        return gaps.OrderBy(gap => gap.Bend).Select(gap => gap.Middle).Where(IsNew);
    }

    private bool IsNew(double position) => Positions.All(known => Math.Abs(known - position) > Closest);

    private bool IsLocalMinimum(int k) =>
        _terms.Values[k]
        <= Math.Min(_terms.Values[Math.Max(k - 1, 0)], _terms.Values[Math.Min(k + 1, _terms.Count - 1)]);

    // Of the parabolas through three neighbours, the narrowest that has a new bottom next to this position.
    private (double Position, double Term)? BottomNear(int k)
    {
        double lower = k > 0 ? Positions[k - 1] : 0;
        double upper = k + 1 < _terms.Count ? Positions[k + 1] : 1;
        IEnumerable<int> firsts = Enumerable.Range(k - 2, 3).Where(first => first >= 0 && first + 2 < _terms.Count);
        foreach (int first in firsts.OrderBy(first => Positions[first + 2] - Positions[first]))
        {
            double slope = Slope(first);
            double bend = (Slope(first + 1) - slope) / (Positions[first + 2] - Positions[first]);
            double vertex = (Positions[first] + Positions[first + 1] - (slope / bend)) / 2;

            // Without a bottom, the term falls towards a bound.
            double bound = k == 0 ? 0 : 1;
            double position = round(bend > 0 ? Math.Clamp(vertex, 0, 1) : bound);
            if (position >= lower && position <= upper && IsNew(position))
            {
                double rise = (position - Positions[first]) * (slope + (bend * (position - Positions[first + 1])));
                return (position, _terms.Values[first] + rise);
            }
        }

        return null;
    }

    private double Slope(int k) => (_terms.Values[k + 1] - _terms.Values[k]) / (Positions[k + 1] - Positions[k]);
}
