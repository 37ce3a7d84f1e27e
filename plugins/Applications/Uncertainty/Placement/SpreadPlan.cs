namespace PluginSparse.Applications.Uncertainty;

/// <summary>Places runs to learn how the outputs scatter at one design, and how likely the events are.</summary>
internal sealed class SpreadPlan(Question question) : IPlan
{
    // One run in so many serves the means and spreads; more once the events are settled.
    private const int BulkPeriod = 8;
    private const int SettledBulkPeriod = 3;

    private readonly (StudyFormula Margin, EventWatch Watch)[] _events =
    [
        .. question.Events.Where(margin => margin.Needs.Count > 0).Select(margin => (margin, new EventWatch())),
    ];

    private readonly Random _random = new(question.Study.Seed);
    private int _round;
    private int _turn;

    public IEnumerable<double[]> Opening() =>
        Openings.Spread(question.Inputs, looksFar: _events.Length > 0, question.Study.Seed);

    public IEnumerable<Pool> Next(StandIn standIn)
    {
        // The events that are not settled, and in turn one that is, since later runs may have unsettled it.
        _round++;
        var sampler = new Sampler(standIn, question.Inputs.Choices.FromUnit([]), question.Draws, _random);
        IEnumerator<Pool>[] due =
        [
            .. _events
                .Where((own, k) => !own.Watch.IsSettled || k == _round % _events.Length)
                .Select(own => own.Watch.Next(sampler, own.Margin).GetEnumerator()),
        ];
        for (int served = _round; ; served++)
        {
            _turn++;
            int period = _events.All(own => own.Watch.IsSettled) ? SettledBulkPeriod : BulkPeriod;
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
}
