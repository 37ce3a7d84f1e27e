namespace PluginSparse.Searches.Pareto;

/// <summary>What repeats of noisy runs are expected to give, so that the front is not made of lucky ones.</summary>
internal static class Predictions
{
    /// <summary>One for each run that succeeded; none if no objective is noisy.</summary>
    public static Prediction[] Of(
        Study study,
        IReadOnlyList<QuantityModel?> models,
        IReadOnlyList<Observation> runs,
        CancellationToken cancellation
    )
    {
        int m = study.Objectives.Count;
        Observation[] succeeded = [.. runs.Where(run => run.Run.Failure is null)];
        int[] noisy =
        [
            .. Enumerable.Range(0, m).Where(k => models[k] is { IsNoisy: true } model && model.CanFit(runs)),
        ];
        if (noisy.Length == 0)
        {
            return [];
        }

        Prediction[] predictions =
        [
            .. succeeded.Select(run => new Prediction(run.Run.Id, [.. run.Run.Objectives], new double[m])),
        ];
        double[] points = [.. succeeded.SelectMany(run => run.Point)];
        double[] costs = new double[succeeded.Length];
        double[] errors = new double[succeeded.Length];
        foreach (int k in noisy)
        {
            models[k]!.FitThoroughly(runs, cancellation).TryDeviations(points, costs, errors);
            for (int i = 0; i < predictions.Length; i++)
            {
                predictions[i].Objectives[k] = study.Objectives[k].ToCost(costs[i]);
                predictions[i].StandardErrors[k] = errors[i];
            }
        }

        return predictions;
    }
}
