using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// Places runs to find a robust design. Most go near the best design so far, where the statistics that decide it are
/// in doubt. The others go to its rivals, so that a design which the surrogate misjudges can still win.
/// </summary>
internal sealed class RobustPlan(Question question, RobustGoal goal, Designer designer) : IPlan
{
    // All designs are looked at again when the runs have grown by this factor.
    private const double LookGrowth = 1.25;

    // One run in so many goes to this share of the rivals.
    private const int RivalPeriod = 4;
    private const double RivalShare = 0.3;
    private const int DrawsPerRival = 20;

    // Runs scatter about the best design by up to this much of its range, so that they show the slopes there too.
    private const double Neighbourhood = 0.08;

    // A constraint with more room than this, on the scale of the scoring, needs no runs for now.
    private const double Slack = 1;

    private readonly Dictionary<string, EventWatch> _watches = [];
    private readonly Random _random = new(question.Study.Seed);
    private int _lookedAt;
    private int _turn;
    private int _served;

    public IEnumerable<double[]> Opening()
    {
        bool looksFar = goal.Statistics.Any(statistic => statistic.Kind >= StatisticKind.Quantile);
        return Openings.Spread(question.Inputs, looksFar, question.Study.Seed);
    }

    public IEnumerable<Pool> Next(StandIn standIn)
    {
        if (standIn.Table.Points.Count >= LookGrowth * _lookedAt)
        {
            designer.LookAround(standIn);
            _lookedAt = standIn.Table.Points.Count;
        }

        double[] variables = designer.Follow(standIn);
        Sampler sampler = designer.SamplerAt(standIn, designer.Best);
        IEnumerator<Pool>[] needs = [.. Needs(sampler, variables).Select(pools => pools.GetEnumerator())];
        double[][] nominal = [sampler.NominalPoint()];
        if (standIn.MayFail(nominal)[0])
        {
            // A run there clears the design, or else pushes it away from the failures.
            yield return new Pool(nominal, Pools.Ignorance);
        }

        while (true)
        {
            if (++_turn % RivalPeriod == 0)
            {
                yield return Rivals(sampler);
                continue;
            }

            IEnumerator<Pool> pools = needs[_served++ % needs.Length];
            pools.MoveNext();
            yield return pools.Current with
            {
                Points = Array.ConvertAll(pools.Current.Points, point => Nearby(point, sampler)),
            };
        }
    }

    private static IEnumerable<Pool> Repeated(Func<Pool> make) => Enumerable.Range(0, int.MaxValue).Select(_ => make());

    // For each thing that the answer depends on, its pools.
    private List<IEnumerable<Pool>> Needs(Sampler sampler, double[] variables)
    {
        const int NominalCandidates = 20;
        StudyFormula[] deciding =
        [
            goal.Objective,
            .. goal
                .Constraints.Where((own, c) => own.IsEquality || designer.Scoring.Scaled(c, variables) > -Slack)
                .SelectMany(own => new[] { own.Smaller, own.Larger }),
        ];
        List<IEnumerable<Pool>> needs = [];
        foreach ((int s, Statistic statistic) in goal.Statistics.Index().Where(own => own.Item.Of.Needs.Count > 0))
        {
            int place = variables.Length - goal.Statistics.Count + s;
            double[] without = [.. variables[..place], double.NaN, .. variables[(place + 1)..]];
            if (deciding.Any(formula => double.IsNaN(formula.Evaluate(without))))
            {
                needs.Add(PoolsOf(statistic, variables[place], sampler));
            }
        }

        if (deciding.Any(formula => formula.Needs.Count > 0))
        {
            double[][] nominal = [.. Enumerable.Repeat(sampler.NominalPoint(), NominalCandidates)];
            needs.Add(Repeated(() => new Pool(nominal, Pools.Ignorance)));
        }

        needs.AddRange(
            question
                .Events.Where(margin => margin.Needs.Count > 0)
                .Select(margin => Watch(margin.Text).Next(sampler, margin))
        );
        return needs.Count > 0 ? needs : [Repeated(() => Pools.Bulk(sampler))];
    }

    private IEnumerable<Pool> PoolsOf(Statistic statistic, double value, Sampler sampler) =>
        statistic.Kind switch
        {
            StatisticKind.Probability => Watch(statistic.Text).Next(sampler, statistic.Of),
            StatisticKind.Quantile => Watch(statistic.Text)
                .Next(sampler, Quantiles.Beyond(statistic.Of, statistic.Level, value)),
            _ => Repeated(() => Pools.Bulk(sampler)),
        };

    private EventWatch Watch(string text)
    {
        _watches.TryAdd(text, new EventWatch());
        return _watches[text];
    }

    // The same chance at a design near the best. Small steps are as frequent as large ones.
    private double[] Nearby(double[] point, Sampler sampler)
    {
        ParameterSpace choices = question.Inputs.Choices;
        double reach = Neighbourhood * Math.Pow(_random.NextDouble(), 2);
        double[] unit = Vectors.IntoCube(Vectors.Add(designer.Best, reach, _random.NextNormal(choices.Dimension)));
        return question.Inputs.Moved(point, sampler.Design, choices.FromUnit(unit));
    }

    private Pool Rivals(Sampler sampler)
    {
        const double Width = 1.5;
        double[][] Draws() =>
            [.. question.Draws.Any(DrawsPerRival, _random).Select(draw => Vectors.Scale(Width, draw))];
        double[][] points =
        [
            .. designer
                .Rivals.Take((int)(RivalShare * designer.Rivals.Length))
                .SelectMany(rival => designer.SamplerAt(sampler.StandIn, rival).Points(Draws())),
        ];
        return new Pool(Pools.WhereRunsSucceed(sampler, points), Pools.Ignorance);
    }
}
