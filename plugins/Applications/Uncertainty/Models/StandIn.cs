using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>A surrogate of the measured outputs, with a doubt about every prediction, whatever its kind.</summary>
/// <param name="Study">The study.</param>
/// <param name="Inputs">Its parameters.</param>
/// <param name="Table">The runs.</param>
/// <param name="Predictor">What was fitted to them; null if the study measures nothing.</param>
internal sealed record StandIn(Study Study, RandomInputs Inputs, RunTable Table, IPredictor? Predictor)
{
    // A surrogate without a doubt of its own keeps this share of its usual error even at a run, which it may not meet.
    private const double ErrorAtRun = 0.5;

    public RunMap Map { get; } = new(Table, Inputs.Stretches);

    /// <summary>For a predictor without deviations, the RMS error of each output at runs that it had not seen.</summary>
    public double[]? UsualErrors { get; init; }

    public CancellationToken Cancellation { get; init; }

    public static bool HasDeviations(IPredictor predictor, RunTable table) =>
        predictor.TryDeviations(table.Points[0], new double[table.Outputs.Count], new double[table.Outputs.Count]);

    /// <summary>How many different values the runs have given for a measured output.</summary>
    public int DifferentValues(int measured) => Table.Values[measured].Where(double.IsFinite).Distinct().Count();

    /// <summary>The user's points at a design.</summary>
    public double[][] Points(double[] design, double[][] draws) =>
        Array.ConvertAll(draws, draw => Inputs.Point(design, draw));

    /// <summary>Whether a run at each of the user's points is expected to fail.</summary>
    public bool[] Fails(double[][] points) =>
        Array.ConvertAll(points, point => Map.HasFailures && Map.Fails(Study.Space.ToUnit(point)));

    /// <summary>Whether a run at each of the user's points may fail, for all that the runs show.</summary>
    public bool[] MayFail(double[][] points) =>
        Array.ConvertAll(points, point => Map.HasFailures && Map.MayFail(Study.Space.ToUnit(point)));

    /// <summary>A formula's value at the user's points.</summary>
    public double[] Values(StudyFormula formula, double[][] points) =>
        At(points, withDoubt: false, formula.Needs).Values(formula);

    /// <summary>A formula's value at the user's points, with its bounds.</summary>
    public Estimates Estimate(StudyFormula formula, double[][] points) =>
        At(points, withDoubt: true, formula.Needs).Estimate(formula);

    /// <summary>Predicts all outputs at the user's points. The doubt costs about as much again as the values.</summary>
    public Forecast At(double[][] points, bool withDoubt) => At(points, withDoubt, AllOutputs());

    private int[] AllOutputs() => [.. Enumerable.Range(0, Table.Outputs.Count)];

    // Of the measured outputs, only those that are needed hold their predictions afterwards.
    private Forecast At(double[][] points, bool withDoubt, IReadOnlyList<int> needs)
    {
        Cancellation.ThrowIfCancellationRequested();
        StudyUncertainty formulas = Study.Uncertainty!;
        IPredictor? predictor = Predictor;
        int[] predicted = needs.Count == 0 ? [] : AllOutputs();
        if (predictor is Blend blend && needs.Count < predicted.Length)
        {
            predictor = new Blend([.. needs.Select(m => blend.Outputs[m])]);
            predicted = [.. needs];
        }

        double[] values = new double[points.Length * predicted.Length];
        double[] deviations = new double[withDoubt ? values.Length : 0];
        if (values.Length > 0)
        {
            Predict(predictor!, Array.ConvertAll(points, point => Study.Space.ToUnit(point)), values, deviations);
        }

        double[][] variables = new double[points.Length][];
        for (int k = 0; k < points.Length; k++)
        {
            variables[k] = new double[points[k].Length + Study.Outputs.Count];
            points[k].CopyTo(variables[k], 0);
            for (int n = 0; n < predicted.Length; n++)
            {
                variables[k][points[k].Length + formulas.Measured[predicted[n]]] = values[(k * predicted.Length) + n];
            }

            formulas.Complete(variables[k]);
        }

        return new Forecast(formulas, variables, predicted, deviations);
    }

    private void Predict(IPredictor predictor, double[][] units, double[] values, double[] deviations)
    {
        int d = Study.Space.Dimension;
        double[] flat = new double[units.Length * d];
        for (int k = 0; k < units.Length; k++)
        {
            units[k].CopyTo(flat, k * d);
        }

        if (deviations.Length > 0 && predictor.TryDeviations(flat, values, deviations))
        {
            return;
        }

        predictor.Predict(flat, values);
        int outputs = Table.Outputs.Count;
        for (int k = 0; k < deviations.Length / outputs; k++)
        {
            double factor = double.Hypot(ErrorAtRun, Map.Remoteness(units[k]));
            for (int m = 0; m < outputs; m++)
            {
                deviations[(k * outputs) + m] = factor * UsualErrors![m];
            }
        }
    }
}
