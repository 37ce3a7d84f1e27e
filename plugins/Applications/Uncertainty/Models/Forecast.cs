namespace PluginSparse.Applications.Uncertainty;

/// <summary>What a <see cref="StandIn"/> predicts at some points, and what the study's formulas make of that.</summary>
/// <param name="study">The study's formulas.</param>
/// <param name="variables">For each point, its parameters and all outputs.</param>
/// <param name="predicted">Which of the measured outputs were predicted.</param>
/// <param name="deviations">Point by point, the doubt about each of those; empty if it was not asked for.</param>
internal sealed class Forecast(StudyUncertainty study, double[][] variables, int[] predicted, double[] deviations)
{
    public double[][] Variables => variables;

    public double Deviation(int point, int measured) =>
        deviations[(point * predicted.Length) + predicted.IndexOf(measured)];

    public double[] Values(StudyFormula formula) => Array.ConvertAll(variables, own => formula.Evaluate(own));

    /// <summary>The bounds come from moving one output at a time, to each side, so a formula may have kinks.</summary>
    public Estimates Estimate(StudyFormula formula)
    {
        double[] values = Values(formula);
        var estimates = new Estimates(values, new double[values.Length], new double[values.Length]);
        double[] moved = new double[variables[0].Length];
        for (int k = 0; k < values.Length; k++)
        {
            variables[k].CopyTo(moved, 0);
            double fall = 0;
            double rise = 0;
            for (int n = 0; n < formula.Needs.Count; n++)
            {
                int measured = formula.Needs[n];
                double reach = Gauss.Confidence * Deviation(k, measured);
                double up = Moved(formula, moved, measured, reach) - values[k];
                double down = Moved(formula, moved, measured, -reach) - values[k];
                fall = double.Hypot(fall, double.MinNumber(double.MinNumber(up, down), 0));
                rise = double.Hypot(rise, double.MaxNumber(double.MaxNumber(up, down), 0));
            }

            estimates.Lows[k] = values[k] - fall;
            estimates.Highs[k] = values[k] + rise;
        }

        return estimates;
    }

    private double Moved(StudyFormula formula, double[] own, int measured, double shift)
    {
        int place = study.Inputs.Count + study.Measured[measured];
        double before = own[place];
        own[place] += shift;
        study.Complete(own);
        double value = formula.Evaluate(own);
        own[place] = before;
        return value;
    }
}
