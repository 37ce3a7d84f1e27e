namespace PluginSparse.Applications.Uncertainty;

/// <summary>Follows one event while runs come in, and says where the next run for it should go.</summary>
internal sealed class EventWatch
{
    // Bounds that are this close, as a share of the probability, leave little to gain at the known edges.
    private const double SettledWidth = 0.03;

    // An event whose upper bound is below this needs no further run.
    private const double Negligible = 1e-10;

    // One run in so many looks for regions that the stand-in knows nothing of; more once the known ones are settled.
    private const int OutskirtsPeriod = 6;
    private const int SettledOutskirtsPeriod = 2;

    // One run in so many narrows down where runs fail, while that makes up this share of the bounds' width.
    private const int FailingPeriod = 3;
    private const double FailingShare = 0.2;

    private int _turn;

    /// <summary>Whether its bounds were close at the last look.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>The pool of each further run, without end. The first one costs a survey of the event.</summary>
    public IEnumerable<Pool> Next(Sampler sampler, StudyFormula margin)
    {
        StudyFormula rare = sampler.RareSideOf(margin).Margin;
        EventSample sample = sampler.Survey(rare);
        Chance chance = sample.Bounded();
        double doubtful = sample.Cloud.Mass(k => sample.Margins.Lows[k] < 0 && sample.Margins.Highs[k] >= 0);
        IsSettled = doubtful + sample.Unknown < SettledWidth * chance.Probability || chance.Upper < Negligible;
        bool failuresMatter = sample.Unknown > FailingShare * (chance.Upper - chance.Lower);
        while (true)
        {
            _turn++;
            if (failuresMatter && _turn % FailingPeriod == 1)
            {
                yield return Pools.Failing(sampler, sample);
            }
            else if (_turn % (IsSettled ? SettledOutskirtsPeriod : OutskirtsPeriod) == 0 || chance.Upper < Negligible)
            {
                yield return Pools.Outskirts(sampler, rare, chance.Probability);
            }
            else
            {
                yield return Pools.Edge(sampler, rare, sample);
            }
        }
    }
}
