using PluginSparse.Optimization;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>Finds the best design on a stand-in. It makes no run, and remembers where the last one was.</summary>
internal sealed class Designer(Question question, RobustGoal goal, IOptimizer optimizer)
{
    // So many designs are screened, and so many more per parameter. Descents start from the best few.
    private const int Screened = 20;
    private const int ScreenedPerParameter = 10;
    private const int Starts = 3;

    // The draws of a model for screening, for following the best design while runs come in, and for the answer.
    private const int RoughDraws = 320;
    private const int UsualDraws = 640;
    private const int FineDraws = 16_384;

    // The answer's model is built and calibrated anew, up to so many times, while the answer moves by this much.
    private const int Polishes = 3;
    private const double Still = 3e-3;
    private const double FinePrecision = 3e-4;

    private readonly Random _random = new(question.Study.Seed);
    private readonly ParameterSpace _choices = question.Inputs.Choices;
    private Scoring? _scoring;
    private double[]? _best;

    public RobustGoal Goal => goal;

    /// <summary>The scales of the last look at all designs.</summary>
    public Scoring Scoring => _scoring!;

    /// <summary>The designs of that look, in the unit cube, those first that are nearest to beating the best.</summary>
    public double[][] Rivals { get; private set; } = [];

    /// <summary>The best design so far, in the unit cube of the choices.</summary>
    public double[] Best => _best!;

    /// <summary>Looks at designs from all over their range, and descends from the best of them and from the last answer.</summary>
    public void LookAround(StandIn standIn)
    {
        int count = Screened + (ScreenedPerParameter * _choices.Dimension);
        double[][] units =
        [
            .. Known(),
            .. _random.SpreadPoints(_choices.Dimension).Take(count).Select(unit => _choices.Snap(unit)),
        ];
        var model = DesignModel.Anywhere(SamplerAt(standIn, units[0]), goal, RoughDraws);
        double[][] variables = Array.ConvertAll(units, unit => model.Variables(_choices.FromUnit(unit)));
        _scoring = new Scoring(goal, variables);
        Sample[] screened = [.. units.Zip(variables, _scoring.Score).Select(model.AvoidingFailures)];

        var descent = new Descent(model, _scoring, optimizer);
        IEnumerable<Sample> ranked = screened.OrderBy(Violation).ThenBy(sample => sample.Value);
        Sample best = Known()
            .Concat(ranked.Take(Starts).Select(sample => sample.Point))
            .Distinct()
            .Select(descent.From)
            .Aggregate((first, other) => Descent.IsBetter(other, first) ? other : first);
        _best = best.Point;
        Rivals =
        [
            .. screened
                .OrderBy(sample => Violation(sample) + Math.Max(sample.Value - best.Value, 0))
                .Select(sample => sample.Point),
        ];
    }

    /// <summary>Follows the best design on a newer stand-in.</summary>
    /// <returns>The variables of the goal's formulas there.</returns>
    public double[] Follow(StandIn standIn)
    {
        var model = DesignModel.Near(SamplerAt(standIn, Best), goal, UsualDraws);
        _best = new Descent(model, Scoring, optimizer).From(Best).Point;
        return model.Variables(_choices.FromUnit(Best));
    }

    /// <summary>The best design, as accurately as the stand-in allows.</summary>
    public Sampler Conclude(StandIn standIn)
    {
        LookAround(standIn);
        Follow(standIn);
        for (int polish = 0; polish < Polishes; polish++)
        {
            double[] before = Best;
            Sampler sampler = SamplerAt(standIn, before);
            double[] accurate = [.. goal.Statistics.Select(statistic => Accurate.Value(sampler, statistic))];
            int draws = polish == 0 ? FineDraws / 8 : FineDraws;
            DesignModel model = DesignModel.Near(sampler, goal, draws).Calibrated(sampler.Design, accurate);
            _best = new Descent(model, Scoring, optimizer) { Precision = FinePrecision }
                .From(before)
                .Point;
            if (draws == FineDraws && Distances.Squared(before, _best) < Still * Still)
            {
                break;
            }
        }

        return SamplerAt(standIn, Best);
    }

    public Sampler SamplerAt(StandIn standIn, double[] unit) =>
        new(standIn, _choices.FromUnit(unit), question.Draws, _random);

    private static double Violation(Sample sample) => double.MinNumber(sample.Violation(), double.PositiveInfinity);

    private IEnumerable<double[]> Known()
    {
        if (_best is not null)
        {
            return [_best];
        }

        return question.Study.Start is { } start ? [_choices.ToUnit(question.Inputs.DesignOf(start))] : [];
    }
}
