using System.Globalization;

namespace PluginSparse;

/// <summary>How a parameter's range is laid over [0, 1].</summary>
public enum Scale
{
    /// <summary>Equal steps are equal differences.</summary>
    Linear,

    /// <summary>Equal steps are equal ratios.</summary>
    Log,
}

/// <summary>
/// An input of the simulator and its range, in the user's units. It takes any number in the range, unless it is
/// <see cref="IsDiscrete">discrete</see>. A point holds a label as its index in <see cref="Labels"/>.
/// </summary>
/// <param name="Name">The name in formulas, templates and tables.</param>
/// <param name="Lower">The smallest value.</param>
/// <param name="Upper">The largest value.</param>
public sealed record Parameter(string Name, double Lower, double Upper)
{
    /// <summary>How the range is laid over [0, 1].</summary>
    public Scale Scale { get; init; }

    /// <summary>Whether only whole numbers are allowed.</summary>
    public bool IsInteger { get; init; }

    /// <summary>If above 0, only <see cref="Lower"/> plus a whole number of these steps is allowed.</summary>
    public double Step { get; init; }

    /// <summary>The only numbers that are allowed, ascending; or none. See <see cref="OfValues"/>.</summary>
    public IReadOnlyList<double> Values { get; private init; } = [];

    /// <summary>The texts among which this parameter chooses; or none. See <see cref="OfLabels"/>.</summary>
    public IReadOnlyList<string> Labels { get; private init; } = [];

    /// <summary>Whether the range is a single value, which costs no dimension.</summary>
    public bool IsFixed => Lower == Upper;

    /// <summary>Whether the values are labels, which have no order: none is nearer to one than to another.</summary>
    public bool HasLabels => Labels.Count > 0;

    /// <summary>Whether the allowed values can be counted: whole numbers, steps, listed values or labels.</summary>
    public bool IsDiscrete => IsInteger || Step > 0 || Values.Count > 0 || HasLabels;

    /// <summary>How many values a discrete parameter allows; 0 if it is not discrete.</summary>
    public long AllowedCount
    {
        get
        {
            if (Values.Count > 0)
            {
                return Values.Count;
            }

            return IsDiscrete ? Ladder.Count : 0;
        }
    }

    private Ladder Ladder => new(Lower, Upper, Step > 0 ? Step : 1);

    /// <summary>A parameter that takes only these numbers. They lie in [0, 1] by their size, not their rank.</summary>
    /// <exception cref="ArgumentException">There is none, or one is not finite.</exception>
    public static Parameter OfValues(string name, IEnumerable<double> values)
    {
        double[] ascending = [.. values.Select(value => value + 0.0).Distinct().Order()];
        if (ascending.Length == 0 || !ascending.All(double.IsFinite))
        {
            throw new ArgumentException("A parameter needs one or more values, all finite.", nameof(values));
        }

        return new Parameter(name, ascending[0], ascending[^1]) { Values = ascending };
    }

    /// <summary>A parameter that chooses among these texts. Each has an equal share of [0, 1].</summary>
    /// <exception cref="ArgumentException">There is none, or one is there twice.</exception>
    public static Parameter OfLabels(string name, IEnumerable<string> labels)
    {
        string[] texts = [.. labels];
        if (texts.Length == 0 || texts.Distinct().Count() < texts.Length)
        {
            throw new ArgumentException("A parameter needs one or more labels, all different.", nameof(labels));
        }

        return new Parameter(name, 0, texts.Length - 1) { Labels = texts };
    }

    /// <summary>The allowed value for a coordinate of the unit cube. The ends give exactly the bounds.</summary>
    public double FromUnit(double unit)
    {
        if (HasLabels)
        {
            return Math.Clamp(Math.Floor(unit * Labels.Count), Lower, Upper) + 0.0;
        }

        return Nearest(FromUnitUnrounded(unit));
    }

    /// <summary>The value for a coordinate as if the whole range were allowed. The inverse of <see cref="ToUnit"/>.</summary>
    public double FromUnitUnrounded(double unit)
    {
        if (unit <= 0 || unit >= 1)
        {
            return (unit <= 0 ? Lower : Upper) + 0.0;
        }

        double value =
            Scale == Scale.Log ? Lower * Math.Exp(unit * Math.Log(Upper / Lower)) : Lower + (unit * (Upper - Lower));
        return Math.Clamp(value, Lower, Upper) + 0.0;
    }

    /// <summary>The coordinate in the unit cube for a value.</summary>
    public double ToUnit(double value) =>
        Scale == Scale.Log ? Math.Log(value / Lower) / Math.Log(Upper / Lower) : (value - Lower) / (Upper - Lower);

    /// <summary>The coordinate of the allowed value that this one gives. Unless discrete, it is left as it is.</summary>
    public double Snap(double unit) => IsDiscrete && !IsFixed ? ToUnit(FromUnit(unit)) : unit;

    /// <summary>Whether a value is exactly one that is allowed.</summary>
    public bool Allows(double value)
    {
        bool isInRange = value >= Lower && value <= Upper;
        bool isWholeIfNeeded = !IsInteger || double.IsInteger(value);
        return isInRange && isWholeIfNeeded && Nearest(value) == value;
    }

    /// <summary>The allowed value that is nearest to a number.</summary>
    public double Nearest(double value)
    {
        if (Step > 0 || Values.Count > 0)
        {
            return double.IsNaN(value) ? value : AllowedValue(IndexOf(value));
        }

        // Adding zero turns -0 into 0, which a simulator that reads integers would reject.
        return Math.Clamp(IsDiscrete ? Math.Floor(value + 0.5) : value, Lower, Upper) + 0.0;
    }

    /// <summary>A discrete parameter's allowed value by its place in ascending order, from 0.</summary>
    public double AllowedValue(long index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, AllowedCount);
        return Values.Count > 0 ? Values[(int)index] : Ladder.Rung(index);
    }

    /// <summary>The allowed values in ascending order, as they are asked for; none unless it is discrete.</summary>
    public IEnumerable<double> AllowedValues()
    {
        long count = AllowedCount;
        for (long index = 0; index < count; index++)
        {
            yield return AllowedValue(index);
        }
    }

    /// <summary>The place, among a discrete parameter's allowed values, of the one nearest to a number.</summary>
    public long IndexOf(double value)
    {
        if (Values is not double[] { Length: > 0 } listed)
        {
            return Ladder.NearestRung(value);
        }

        int found = Array.BinarySearch(listed, value);
        int above = Math.Min(found >= 0 ? found : ~found, listed.Length - 1);
        int below = Math.Max(above - 1, 0);
        return value - listed[below] < listed[above] - value ? below : above;
    }

    /// <summary>A discrete parameter's value so many places above this one, or below. It stops at the bounds.</summary>
    public double Neighbour(double value, int places) =>
        AllowedValue(Math.Clamp(IndexOf(value) + places, 0, AllowedCount - 1));

    /// <summary>
    /// How far it is in [0, 1] from the allowed value at a coordinate to the farther of its neighbours, so that a move
    /// of this length changes the value; 0 unless the parameter is discrete.
    /// </summary>
    public double UnitSpacing(double unit)
    {
        if (!IsDiscrete || IsFixed)
        {
            return 0;
        }

        double value = FromUnit(unit);
        double here = ToUnit(value);
        return Math.Max(ToUnit(Neighbour(value, 1)) - here, here - ToUnit(Neighbour(value, -1)));
    }

    /// <summary>A value as users write it: its label, or the shortest text that reads back as exactly this number.</summary>
    public string Text(double value)
    {
        if (HasLabels && Allows(value))
        {
            return Labels[(int)value];
        }

        const double LargestSpelledOut = 1e18;
        bool isWhole = double.IsInteger(value) && Math.Abs(value) < LargestSpelledOut;
        return value.ToString(isWhole ? "F0" : "R", CultureInfo.InvariantCulture).Replace('E', 'e');
    }

    /// <summary>Whether another parameter has the same name, scale and allowed values.</summary>
    public bool Equals(Parameter? other) =>
        other is not null
        && (Name, Lower, Upper, Scale).Equals((other.Name, other.Lower, other.Upper, other.Scale))
        && (IsInteger, Step).Equals((other.IsInteger, other.Step))
        && Values.SequenceEqual(other.Values)
        && Labels.SequenceEqual(other.Labels);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Lower, Upper, Scale, IsInteger, Step);
}
