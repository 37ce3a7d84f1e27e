namespace PluginSparse.Searches.Auto;

/// <summary>One way to look for a better basin, with its claim on the runs.</summary>
/// <param name="make">Makes the move once.</param>
/// <param name="share">Its share of the runs, against those of the other moves. It may change as the search goes on.</param>
internal sealed class Move(Func<ValueTask> make, Func<double> share)
{
    /// <summary>The runs that it has been charged with.</summary>
    public double Spent { get; set; }

    /// <summary>The move for which this is least is next.</summary>
    public double Load => share() is > 0 and var own ? Spent / own : double.PositiveInfinity;

    public ValueTask MakeAsync() => make();

    /// <summary>Charges it with the runs of one turn, unless that found a better basin: then it gets runs back.</summary>
    public void Charge(int runs, bool hasGained) => Spent = hasGained ? Spent / 2 : Spent + runs;
}
