namespace PluginSparse.Searches.Pareto;

/// <summary>What is believed of every quantity all over the box. It never changes.</summary>
/// <param name="Study">The study.</param>
/// <param name="Quantities">Its objectives and then its constraints.</param>
/// <param name="Models">The model of each; null for one that is known, or of which nothing is known yet.</param>
internal sealed record Beliefs(Study Study, Quantity[] Quantities, IPredictor?[] Models)
{
    /// <summary>All that follows from a point of the unit cube without a run.</summary>
    public Evaluation Known(double[] point)
    {
        double[] unknown = new double[Study.SimulatorOutputs];
        Array.Fill(unknown, double.NaN);
        return Study.Derive(Study.Space.FromUnit(point), unknown);
    }

    /// <summary>The <see cref="Known"/> of each point, or none if it would tell nothing.</summary>
    public Evaluation[] KnownOf(IReadOnlyList<double[]> points) =>
        Quantities.Any(quantity => quantity.IsKnown) ? [.. points.Select(Known)] : [];

    /// <summary>The forecast of each quantity.</summary>
    public Forecast[] At(IReadOnlyList<double[]> points, Evaluation[] known) =>
        [.. Quantities.Select((_, k) => At(k, points, known))];

    /// <summary>The forecast of one quantity.</summary>
    public Forecast At(int quantity, IReadOnlyList<double[]> points, Evaluation[] known)
    {
        double[] deviations = new double[points.Count];
        if (Models[quantity] is not { } model)
        {
            return new Forecast(null, [.. known.Select(Quantities[quantity].Of)], deviations);
        }

        int d = Study.Space.Dimension;
        double[] flat = new double[points.Count * d];
        for (int i = 0; i < points.Count; i++)
        {
            points[i].CopyTo(flat, i * d);
        }

        double[] means = new double[points.Count];
        if (!model.TryScaledDeviations(flat, means, deviations))
        {
            throw new InputException(
                "The search 'pareto' needs a surrogate that gives standard deviations. Choose kriging.",
                "search.model"
            );
        }

        return new Forecast(model, means, deviations);
    }

    /// <summary>For each point, the value of each quantity.</summary>
    public double[][] Values(IReadOnlyList<double[]> points)
    {
        Forecast[] forecasts = At(points, KnownOf(points));
        return [.. points.Select((_, i) => Array.ConvertAll(forecasts, forecast => forecast.Value(i)))];
    }
}
