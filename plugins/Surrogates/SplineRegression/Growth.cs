using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Surrogates.SplineRegression;

/// <summary>
/// Finds the grid and the penalty for one output and one basis. Each fold grows a grid of its own, so the settings that
/// it leaves out have no say in it. Their errors choose the penalty of each round, and the round at which to stop.
/// </summary>
internal sealed class Growth
{
    /// <summary>An error below this is as good as none.</summary>
    public const double Rounding = 1e-11;

    // From this many settings on, a single fold judges well enough.
    private const int ManySettings = 2000;
    private const int Folds = 5;
    private const int MostJudges = 5000;

    // The normal equations cost their settings times the square of their functions, so the grid is grown on a sample.
    private const int MostSampled = 40_000;

    private const double GrowthRate = 0.5;
    private const int LeastNewFunctions = 6;

    // It stops after so many rounds that have not cut the error by this share.
    private const int Patience = 3;
    private const double WorthwhileGain = 0.005;

    // Penalties are tried by this ratio, down to what rounding does to the equations for each setting.
    private const double PenaltyRatio = 10;
    private const double FirstPenalty = 1e-3;
    private const double LeastPenalty = 1e-19;
    private const double GreatestPenalty = 1e4;

    private readonly Settings _settings;
    private readonly CancellationToken _cancellation;
    private readonly List<(Learner Learner, Block[] Judges)> _folds = [];
    private readonly Learner _main;
    private readonly int _mostFunctions;
    private readonly bool _hasConstant;
    private Round _latest;
    private Round? _afterBest;
    private int _idleRounds;

    public Growth(
        Settings settings,
        TensorBasis basis,
        ParameterSpace space,
        int mostFunctions,
        CancellationToken cancellation
    )
    {
        _settings = settings;
        _cancellation = cancellation;
        SparseGrid start = FirstGrid(basis, mostFunctions);
        _mostFunctions = Math.Min(mostFunctions, Math.Max(settings.Count, start.Count));
        _hasConstant = Enumerable
            .Range(0, space.Dimension)
            .All(t => GridFunctions.IsOne(basis.Function(t, start[0][t])));

        Learner LearnerOf(IEnumerable<int> members)
        {
            var functions = new GridFunctions(basis, space);
            for (int k = 0; k < start.Count; k++)
            {
                functions.Add(start[k]);
            }

            return new Learner(functions, Block.Of(settings, members), ConstantShare, cancellation);
        }

        IEnumerable<int> all = Enumerable.Range(0, settings.Count);
        if (IsSampled)
        {
            int judges = Math.Min(settings.Count / Folds, MostJudges);
            _main = LearnerOf(all.Skip(judges).Take(MostSampled));
            _folds.Add((_main, Block.Of(settings, all.Take(judges))));
        }
        else
        {
            _main = LearnerOf(all);
            for (int fold = 0; settings.Count > 1 && fold < Math.Min(Folds, settings.Count); fold++)
            {
                _folds.Add(
                    (
                        LearnerOf(all.Where(k => k % Folds != fold)),
                        Block.Of(settings, all.Where(k => k % Folds == fold))
                    )
                );
            }
        }

        _latest = BestPenalty(FirstPenalty);
        Best = _latest;
    }

    /// <summary>The round with the least error so far.</summary>
    public Round Best { get; private set; }

    public TensorBasis Basis => _main.Functions.Basis;

    /// <summary>The number of functions in the latest round.</summary>
    public int Count => _latest.Count;

    public bool IsDone => _idleRounds >= Patience || _latest.Count >= _mostFunctions || Best.Error < Rounding;

    /// <summary>How much of the most work that it could take is done.</summary>
    public double Progress => IsDone ? 1 : Math.Pow((double)_latest.Count / _mostFunctions, 2);

    private bool IsSampled => _settings.Count >= ManySettings;

    // Without a constant among the functions, the middle of the values has to be fitted like the rest.
    private double ConstantShare => _hasConstant ? 0 : _settings.Middle / _settings.HalfRange;

    /// <summary>Grows each grid once.</summary>
    public void Advance()
    {
        int wanted = Math.Max((int)(GrowthRate * _latest.Count), LeastNewFunctions);
        int count = Math.Min(wanted, _mostFunctions - _latest.Count);
        for (int fold = 0; fold < _folds.Count; fold++)
        {
            _folds[fold].Learner.Grow(_latest.Weights[fold], _latest.Penalty, count, _cancellation);
        }

        if (!IsSampled)
        {
            _main.Grow(_main.Solve(Factor(_latest)), _latest.Penalty, count, _cancellation);
        }

        bool followsBest = ReferenceEquals(_latest, Best);
        _latest = BestPenalty(_latest.Penalty);
        _idleRounds = _latest.Error < (1 - WorthwhileGain) * Best.Error ? 0 : _idleRounds + 1;
        if (_latest.Error < Best.Error)
        {
            Best = _latest;
            _afterBest = null;
        }
        else if (followsBest)
        {
            _afterBest = _latest;
        }
    }

    /// <summary>The fit of the best round to all settings.</summary>
    public OutputFit Finish(int rows)
    {
        // Many more settings than the sample had can bear a finer grid than it could.
        Round round = _settings.Count > 4 * MostSampled ? _afterBest ?? Best : Best;
        Cholesky factor = Factor(round);
        double[] weights = _main.Solve(factor);
        double[][] judged = round.Predictions;
        if (IsSampled)
        {
            Block[] judges = _folds[0].Judges;
            Block[] others = Block.Of(
                _settings,
                Enumerable.Range(0, _settings.Count).Skip(judges.Sum(block => block.Count))
            );
            var solver = new AllRowsSolver(_main, factor, round.Penalty, _cancellation);
            weights = solver.Improve(weights, others);
            judged = Predict(_main, weights, judges);
            weights = solver.Improve(weights, [.. others, .. judges], AllRowsSolver.FewSteps);
        }

        double[] surpluses =
        [
            .. weights.Select((weight, k) => weight * _main.Functions.Terms[k].Size * _settings.HalfRange),
        ];
        surpluses[0] += _hasConstant ? _settings.Middle : 0;
        return new OutputFit(_main.Functions.Grid.Take(surpluses.Length), surpluses, LeftOut(judged, rows));
    }

    private static SparseGrid FirstGrid(TensorBasis basis, int mostFunctions)
    {
        var options = new GridOptions();
        double least = options.Count(basis, 1);
        if (least > mostFunctions)
        {
            throw new InputException(
                Invariant($"The basis '{basis.Name}' begins with {least:N0} functions, more than {mostFunctions:N0}. ")
                    + "Choose a modified basis, which needs no boundary points, or raise surrogate.max_functions.",
                "basis.name"
            );
        }

        // With all main effects there from the start, every pair of parameters is a candidate.
        return options.Create(basis, options.LevelWithin(basis, mostFunctions / 2.0, deepest: 2));
    }

    private static double[][] Predict(Learner learner, double[] weights, Block[] blocks)
    {
        var columns = new Columns(learner.Functions, weights.Length);
        return Array.ConvertAll(blocks, block =>
        {
            columns.Load(block);
            return columns.Multiply(weights);
        });
    }

    // A penalty that served the folds may be just too slight for all settings together.
    private Cholesky Factor(Round round)
    {
        int count = Math.Min(round.Count, _main.Functions.Count);
        for (double penalty = round.Penalty; double.IsFinite(penalty); penalty *= PenaltyRatio)
        {
            if (_main.Factor(count, penalty) is { } factor)
            {
                return factor;
            }
        }

        throw new ArithmeticException("The normal equations cannot be factored. Is each point finite?");
    }

    // Walks from a penalty towards lower errors, downwards first.
    private Round BestPenalty(double start)
    {
        const double LeastGain = 1e-3;
        Round best = Judge(start);
        foreach (double ratio in (double[])[1 / PenaltyRatio, PenaltyRatio])
        {
            while (_folds.Count > 0 && IsAllowed(best.Penalty * ratio))
            {
                Round next = Judge(best.Penalty * ratio);
                bool climbsOutOfFailure = ratio > 1 && double.IsInfinity(best.Error);
                if (!(next.Error < (1 - LeastGain) * best.Error) && !climbsOutOfFailure)
                {
                    break;
                }

                best = next;
            }

            if (best.Penalty != start)
            {
                break;
            }
        }

        return best;
    }

    private bool IsAllowed(double penalty) =>
        penalty >= LeastPenalty * Math.Min(_settings.Count, MostSampled)
        && penalty <= GreatestPenalty * _settings.Count;

    private Round Judge(double penalty)
    {
        List<double[]> weights = [];
        List<double[]> predictions = [];
        double squares = 0;
        int count = 0;
        foreach ((Learner learner, Block[] judges) in _folds)
        {
            _cancellation.ThrowIfCancellationRequested();
            if (learner.Factor(learner.Functions.Count, penalty) is not { } factor)
            {
                return new Round(_main.Functions.Count, penalty, double.PositiveInfinity, [], []);
            }

            weights.Add(learner.Solve(factor));
            foreach ((Block block, double[] predicted) in judges.Zip(Predict(learner, weights[^1], judges)))
            {
                squares += Math.Pow(Vectors.Distance(predicted, learner.Targets(block)), 2);
                count += block.Count;
                predictions.Add(predicted);
            }
        }

        return new Round(
            _main.Functions.Count,
            penalty,
            Math.Sqrt(squares / Math.Max(count, 1)),
            [.. weights],
            [.. predictions]
        );
    }

    private double[] LeftOut(double[][] predictions, int rows)
    {
        double[] leftOut = new double[rows];
        Array.Fill(leftOut, double.NaN);
        foreach ((Block block, double[] predicted) in _folds.SelectMany(fold => fold.Judges).Zip(predictions))
        {
            for (int j = 0; j < block.Count; j++)
            {
                double value = (predicted[j] / block.Weights[j]) - ConstantShare;
                foreach (int row in _settings.Rows(block.Members[j]))
                {
                    leftOut[row] = _settings.Middle + (_settings.HalfRange * value);
                }
            }
        }

        return leftOut;
    }
}

/// <summary>The folds' fits with one size of grid and one penalty.</summary>
/// <param name="Count">The number of functions.</param>
/// <param name="Penalty">The factor on the squares of their weights.</param>
/// <param name="Error">The RMS error at the settings that were left out, as a share of half the output's range.</param>
/// <param name="Weights">Each fold's weights.</param>
/// <param name="Predictions">What was predicted for each block that was left out.</param>
internal sealed record Round(int Count, double Penalty, double Error, double[][] Weights, double[][] Predictions);

/// <summary>The spline of one output, and for each row of the table what is predicted without it, or NaN.</summary>
internal sealed record OutputFit(SparseGrid Grid, double[] Surpluses, double[] LeftOut);
