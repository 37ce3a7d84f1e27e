using PluginSparse.Optimization.Models;
using PluginSparse.Searches.Auto.Steps;

namespace PluginSparse.Searches.Auto;

/// <summary>Finds the most useful point for a worker that the current step of the search leaves idle.</summary>
internal sealed class SpareWork(SearchSpace space, Basins basins, Restarts restarts, SpreadRuns spread)
{
    // A descent of its own is given up for a new one at this radius. If it leads by then, it is polished as any other.
    private const double SideRadius = 0.02;

    private TrustRegion? _side;

    /// <summary>A new point; null if there is none.</summary>
    public double[]? Next() =>
        Continue(basins.Active, Polish.Finest)
        ?? Continue(basins.IsPolished ? null : basins.Leader, Polish.Finest)
        ?? Continue(Side(), SideRadius)
        ?? spread.Next([]);

    private double[]? Continue(TrustRegion? region, double finest)
    {
        region?.Update();
        while (region is not null && region.Radius > finest)
        {
            double[]? point = basins.Propose(region);
            if (point is not null || region.Pending.Count > 0)
            {
                return point;
            }
        }

        return null;
    }

    private TrustRegion? Side()
    {
        _side?.Update();
        bool isOver = _side is null || _side.Radius <= SideRadius || basins.IsRetracing(_side, _side.Radius / 2);
        if (isOver && space.Known.Count > space.Dimension)
        {
            _side = restarts.Choose() is var (start, radius)
                ? basins.Open(start, Math.Max(radius, 2 * SideRadius))
                : null;
        }

        return _side;
    }
}
