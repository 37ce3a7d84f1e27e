using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>The best decision in a state.</summary>
/// <param name="Decision">The decision.</param>
/// <param name="Value">Its value.</param>
/// <param name="Urges">
/// What one more unit of each stock is worth, from -1 where it is sold to 1 where it is bought.
/// </param>
internal sealed record Optimum(Decision Decision, double Value, double[] Urges);

/// <summary>
/// The Bellman equation in one state, as an optimizer sees it: purchases, sales and consumption in the unit cube, with
/// linear inequalities against short sales and loans. Purchases and sales are apart so that the costs have no kink.
/// </summary>
internal sealed class InnerProblem
{
    private readonly BellmanEquation _equation;
    private readonly Economy _economy;
    private readonly double[] _state;
    private readonly double[] _scales;
    private readonly double[][] _normals;

    public InnerProblem(BellmanEquation equation, double[] state)
    {
        _equation = equation;
        _economy = equation.Economy;
        _state = state;

        // The objective bends by about γ / (c (1 - c)) along consumption and γ σ² / (1 - c) along a stock. These scales
        // make the two equal, so that a quasi-Newton method has little to learn.
        double share = equation.PresentWeight;
        _scales = [.. _economy.Market.Covariance.Select((row, i) => Math.Sqrt(row[i] * share))];
        Curvature = _economy.RiskAversion / (share * (1 - share));
        _normals = [BudgetNormal(), .. Enumerable.Range(0, Stocks).Select(ShortSaleNormal)];
    }

    /// <summary>Roughly the second derivative of the objective along each coordinate.</summary>
    public double Curvature { get; }

    private int Stocks => _state.Length;

    public double[] Encode(Decision decision) =>
        Vectors.IntoCube([
            .. decision.Trades.Select((trade, i) => Math.Max(trade, 0) * _scales[i]),
            .. decision.Trades.Select((trade, i) => Math.Max(-trade, 0) * _scales[i]),
            decision.Consumption - _economy.MinimumConsumption,
        ]);

    /// <summary>The objective with its exact gradient, and all that is known of the point.</summary>
    public Trial Evaluate(double[] point)
    {
        double[] trades = new double[Stocks];
        double[] inequalities = new double[Stocks + 1];
        double[] gradient = new double[point.Length];
        double consumption = point[^1] + _economy.MinimumConsumption;
        double bond = 1 - _state.Sum() - _economy.MinimumConsumption - Vectors.Dot(_normals[0], point);
        for (int i = 0; i < Stocks; i++)
        {
            trades[i] = (point[i] - point[Stocks + i]) / _scales[i];
            inequalities[i + 1] = -(_state[i] + trades[i]);
        }

        var decision = new Decision(_state, trades, consumption, bond);
        Marginals marginals = _equation.Evaluate(decision.Holdings, consumption, bond);
        inequalities[0] = -bond;
        gradient[^1] = -marginals.Consumption;
        Vectors.AddTo(gradient, marginals.Bond, _normals[0]);
        for (int i = 0; i < Stocks; i++)
        {
            Vectors.AddTo(gradient, marginals.Stocks[i], _normals[i + 1]);
        }

        var sample = new Sample(
            point,
            double.IsFinite(marginals.LogValue) ? -marginals.LogValue : double.PositiveInfinity
        )
        {
            Gradient = gradient,
            Inequalities = inequalities,
            InequalityGradients = _normals,
        };
        return new Trial(sample, decision, marginals, Math.Max(sample.Violation(), Gap(point, decision, marginals)));
    }

    public Optimum Conclude(Trial trial)
    {
        Decision found = trial.Decision;
        Marginals marginals = trial.Marginals;
        var decision = Decision.Feasible(_economy, _state, found.Trades, found.Consumption);
        double cash = Math.Max(
            Math.Max(marginals.Consumption, marginals.Bond),
            marginals.Stocks.Max() / (1 + _economy.Cost)
        );
        double Urge(double trade, int i)
        {
            if (trade != 0 || _economy.Cost == 0)
            {
                return Math.Sign(trade);
            }

            return Math.Clamp(((marginals.Stocks[i] / cash) - 1) / _economy.Cost, -1, 1);
        }

        return new Optimum(decision, Math.Exp(marginals.LogValue), [.. decision.Trades.Select(Urge)]);
    }

    // What each coordinate takes from the bond.
    private double[] BudgetNormal() =>
        [
            .. _scales.Select(scale => (1 + _economy.Cost) / scale),
            .. _scales.Select(scale => -(1 - _economy.Cost) / scale),
            1,
        ];

    // What each coordinate takes from the holding of a stock.
    private double[] ShortSaleNormal(int stock)
    {
        double[] normal = new double[(2 * Stocks) + 1];
        normal[stock] = -1 / _scales[stock];
        normal[Stocks + stock] = 1 / _scales[stock];
        return normal;
    }

    // The Karush–Kuhn–Tucker conditions say that no money can be moved to a better use. This is the largest rate of
    // gain of any such move, or the amount that can be moved if that is less.
    private double Gap(double[] point, Decision decision, Marginals marginals)
    {
        List<(double Rate, double Room)> uses = [(marginals.Consumption, 1), (marginals.Bond, 1)];
        List<(double Rate, double Room)> sources =
        [
            (marginals.Consumption, point[^1]),
            (marginals.Bond, decision.Bond),
        ];
        for (int i = 0; i < Stocks; i++)
        {
            double buying = marginals.Stocks[i] / (1 + _economy.Cost);
            double selling = marginals.Stocks[i] / (1 - _economy.Cost);
            uses.AddRange((buying, 1), (selling, point[Stocks + i] / _scales[i]));
            sources.AddRange((buying, point[i] / _scales[i]), (selling, _state[i] + decision.Trades[i]));
        }

        double gap = 0;
        foreach ((double gain, double room) in uses)
        {
            foreach ((double loss, double stock) in sources)
            {
                gap = Math.Max(gap, Math.Min(gain - loss, Math.Min(room, stock)));
            }
        }

        return gap;
    }

    /// <summary>
    /// An evaluated point. Its residual is 0 at an optimum, and infinite or NaN where the evaluation failed.
    /// </summary>
    internal sealed record Trial(Sample Sample, Decision Decision, Marginals Marginals, double Residual);
}
