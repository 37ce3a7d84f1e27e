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

    // The runs that narrow down where runs fail have the share that this has in the bounds' width, up to a limit.
    private const double MostFailingShare = 0.7;

    private int _turn;
    private double _failingDue;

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
        double failingShare = Math.Min(sample.Unknown / (chance.Upper - chance.Lower), MostFailingShare);
        while (true)
        {
            _failingDue += failingShare;
            if (_failingDue >= 1)
            {
                _failingDue--;
                yield return Pools.Failing(sampler, sample);
            }
            else if (++_turn % (IsSettled ? SettledOutskirtsPeriod : OutskirtsPeriod) == 0 || chance.Upper < Negligible)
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
