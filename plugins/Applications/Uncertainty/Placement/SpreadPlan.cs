namespace PluginSparse.Applications.Uncertainty;

/// <summary>Places runs to learn how the outputs scatter at one design, and how likely the events are.</summary>
internal sealed class SpreadPlan(Question question) : IPlan
{
    // One run in so many serves the means and spreads; more once the events are settled.
    private const int BulkPeriod = 8;
    private const int SettledBulkPeriod = 3;

    private readonly EventWatch[] _events =
    [
        .. question.Events.Where(margin => margin.Needs.Count > 0).Select(margin => new EventWatch(margin)),
    ];

    private readonly Random _random = new(question.Study.Seed);
    private int _round;
    private int _turn;

    public IEnumerable<double[]> Opening() =>
        Openings.Spread(question.Inputs, looksFar: _events.Length > 0, question.Study.Seed);

    public IEnumerable<Pool> Next(StandIn standIn) => Next(standIn, question.Inputs.Choices.FromUnit([]));

    public IEnumerable<Pool> Next(StandIn standIn, double[] design)
    {
        var sampler = new Sampler(standIn, design, question.Draws, _random);
        IEnumerator<Pool>[] due = [.. Due().Select(watch => watch.Next(sampler).GetEnumerator())];
        for (int served = _round; ; served++)
        {
            _turn++;
            int period = _events.All(watch => watch.IsSettled) ? SettledBulkPeriod : BulkPeriod;
            if (due.Length == 0 || _turn % period == 0)
            {
                yield return Pools.Bulk(sampler);
                continue;
            }

            IEnumerator<Pool> pools = due[served % due.Length];
            pools.MoveNext();
            yield return pools.Current;
        }
    }

    // The events that are not settled, and now and then one that is, since later runs may have unsettled it.
    private EventWatch[] Due()
    {
        _round++;
        return [.. _events.Where((watch, k) => !watch.IsSettled || k == _round % _events.Length)];
    }
}
