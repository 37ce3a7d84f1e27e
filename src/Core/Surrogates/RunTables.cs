namespace PluginSparse.Surrogates;

/// <summary>Parts of a table of runs, for surrogates that try out others.</summary>
public static class RunTables
{
    /// <summary>The table of these rows alone, which reports no progress.</summary>
    public static RunTable Rows(this RunTable table, int[] rows) =>
        table with
        {
            Points = Array.ConvertAll(rows, k => table.Points[k]),
            Values = [.. table.Values.Select(values => Array.ConvertAll(rows, k => values[k]))],
            Progress = null,
        };

    /// <summary>The <see cref="IPredictor.LeftOut"/> of a surrogate's fit to a table, by cross-validation if it has none.</summary>
    public static IReadOnlyList<double[]> LeftOutOf(
        this ISurrogate surrogate,
        RunTable table,
        IPredictor predictor,
        CancellationToken cancellation
    ) => predictor.LeftOut ?? CrossValidation.PredictByFolds(surrogate, table, cancellation);
}
