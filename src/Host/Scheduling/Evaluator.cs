namespace PluginSparse.Host.Scheduling;

/// <summary>The loop as an application sees it that asks for whole batches.</summary>
internal sealed class Evaluator(ParameterSpace space, StudyLoop loop) : IEvaluator
{
    public IReadOnlyList<Evaluation> History => loop.Ledger.History;

    public int Remaining => loop.Ledger.Remaining;

    public int Parallel => loop.WorkerCount;

    public Evaluation? Find(double[] point) => loop.Ledger.Told(loop.Ledger.IdAt(point));

    public async ValueTask<IReadOnlyList<Evaluation>> EvaluateAsync(IReadOnlyList<double[]> points)
    {
        if (!points.All(point => point.Length == space.Parameters.Count && space.Contains(point)))
        {
            throw new ArgumentException("A point is not one of the study's parameter space.", nameof(points));
        }

        IReadOnlyList<Evaluation>? runs = await loop.RunBatchAsync(points);

        // This contract has no way to say "not now", so the application is unwound. The loop keeps the reason.
        return runs ?? throw new SuspendedException();
    }
}

/// <summary>Unwinds an application that waits for a batch when its attempt is over.</summary>
internal sealed class SuspendedException : Exception;
