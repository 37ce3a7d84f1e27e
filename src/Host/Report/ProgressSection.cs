namespace PluginSparse.Host.Report;

/// <summary>How a study's one objective has improved from run to run.</summary>
internal sealed class ProgressSection(StudyResult result)
{
    // Positive objectives whose largest is this many times their least get a logarithmic axis.
    private const double LogarithmicFrom = 100;

    private const int LeastRecordsForGaps = 3;

    private readonly Evaluation[] _succeeded = [.. DrawnRuns.Of(result).Where(run => run.Failure is null)];
    private readonly Evaluation[] _records = Records(result);

    public void AddTo(Html html)
    {
        if (result.Study.Objective is null || _records.Length == 0)
        {
            return;
        }

        bool showsGaps = _records.Length >= LeastRecordsForGaps && result.BestRun?.Source is null;
        html.Section("progress", "Progress", () => html.Figures(showsGaps ? [Objectives(), Gaps()] : [Objectives()]));
    }

    // The runs that were better than all before them. A sample of very many keeps the last.
    private static Evaluation[] Records(StudyResult result)
    {
        List<Evaluation> records = [];
        foreach (Evaluation run in result.Evaluations)
        {
            if (run.IsFeasible && result.Study.Space.Contains(run.Point) && run.IsBetterThan(records.LastOrDefault()))
            {
                records.Add(run);
            }
        }

        int stride = 1 + (records.Count / DrawnRuns.Most);
        return [.. records.Where((_, k) => (records.Count - 1 - k) % stride == 0)];
    }

    private Chart Objectives()
    {
        Series[] series =
        [
            Dots("run", isFeasible: true),
            Dots("misses a constraint", isFeasible: false),
            Steps("best so far", run => run.Objective),
        ];
        double least = _succeeded.Min(run => run.Objective);
        bool spansDecades = least > 0 && _succeeded.Max(run => run.Objective) > LogarithmicFrom * least;
        return new Chart("The objective of each run", "run", "objective", [.. series.Where(own => own.X.Count > 0)])
        {
            YScale = spansDecades ? Scale.Log : Scale.Linear,
        };
    }

    private Chart Gaps()
    {
        Evaluation best = _records[^1];
        Series gaps = Steps("difference", run => run.Cost > best.Cost ? run.Cost - best.Cost : double.NaN);
        return new Chart("How far the best so far was from the final best", "run", "difference", [gaps])
        {
            YScale = Scale.Log,
            Caption = Invariant($"The best design came with run {best.Id} of {result.Evaluations.Count}."),
        };
    }

    private Series Dots(string name, bool isFeasible)
    {
        Evaluation[] runs = [.. _succeeded.Where(run => run.Id > 0 && run.IsFeasible == isFeasible)];
        return new Series(name, [.. runs.Select(run => (double)run.Id)], [.. runs.Select(run => run.Objective)])
        {
            IsLine = false,
        };
    }

    // Each record holds until the next.
    private Series Steps(string name, Func<Evaluation, double> value)
    {
        List<double> ids = [];
        List<double> values = [];
        foreach ((Evaluation record, Evaluation next) in _records.Zip([.. _records[1..], result.Evaluations[^1]]))
        {
            ids.AddRange([record.Id, next.Id]);
            values.AddRange([value(record), value(record)]);
        }

        return new Series(name, ids, values);
    }
}
