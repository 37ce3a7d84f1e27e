using PluginSparse.Fronts;
using PluginSparse.Host.Scheduling;

namespace PluginSparse.Host.Fronts;

/// <summary>Tells a gain that matters from polish where there are several objectives: by the hypervolume.</summary>
internal sealed class FrontGains(Study study)
{
    // A gain makes the hypervolume larger by this share than it was at the last one.
    private const double VolumeShare = 1e-3;

    private readonly Gains _towardsFeasible = new();
    private readonly RunningFront _front = new();
    private readonly List<double[]> _succeeded = [];

    // The front at the last gain, and after it each point that has moved the front since.
    private List<double[]> _points = [];
    private int _marked;

    /// <summary>Takes in the next run, and says whether it is a gain. Small gains count once they add up.</summary>
    public bool Add(Evaluation run)
    {
        if (run.Failure is null)
        {
            _succeeded.Add(run.Costs);
        }

        if (!run.IsFeasible || !study.Space.Contains(run.Point) || !_front.Add(run.Costs))
        {
            return _front.Costs.Count == 0 && _towardsFeasible.Add(run);
        }

        _points.Add(run.Costs);
        bool isData = run.Id < 0;
        if (!isData && _marked > 0 && !HasGrown())
        {
            return false;
        }

        _points = [.. _front.Costs];
        _marked = _points.Count;
        return true;
    }

    private bool HasGrown()
    {
        var frame = new FrontFrame(study.Objectives, _points, _succeeded);
        var volume = Hypervolume.Of(_points.ConvertAll(frame.ToUnit), frame.Reference(TradeOff.Margin));
        return volume.Total > (1 + VolumeShare) * volume.Growth[_marked - 1];
    }
}
