using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>Runs points of the unit cube, and shows every run to the ends of the cuts that hold it.</summary>
internal sealed class CutRuns
{
    // The way to the user's units and back may move a point on the edge of a box this far outside.
    private const double Rounding = 1e-12;

    // A failed point is tried again this share of the way towards a run that succeeded. If that fails too, the edge of
    // the failures is sought with this many halvings.
    private const double Nudge = 1e-5;
    private const int Halvings = 4;

    private readonly ParameterSpace _space;
    private readonly IEvaluator _evaluator;
    private readonly int _output;
    private readonly Box[] _usersBoxes;
    private int _seen;

    public CutRuns(ParameterSpace space, IEvaluator evaluator, int output, IReadOnlyList<CutEnd> ends)
    {
        _space = space;
        _evaluator = evaluator;
        _output = output;
        Ends = ends;
        _usersBoxes = [.. ends.Select(end => new Box(Moved(end.Box.Lower, -1), Moved(end.Box.Upper, 1)))];
        ShowNewRuns();

        double[] Moved(double[] corner, int way) => space.FromUnit([.. corner.Select(x => x + (way * Rounding))]);
    }

    /// <summary>The lower ends from the widest cut on, and then the upper ends.</summary>
    public IReadOnlyList<CutEnd> Ends { get; }

    public int Remaining => _evaluator.Remaining;

    /// <summary>How many of these points have not been run.</summary>
    public int Cost(IEnumerable<double[]> points) =>
        points.Distinct(SequenceComparer<double>.Instance).Count(point => Find(point) is null);

    /// <summary>The output at a point; NaN if it failed or was not run.</summary>
    public double Value(double[] point) => Find(point) is { Failure: null } run ? run.Outputs[_output] : double.NaN;

    /// <summary>Runs points in one batch, as far as the budget reaches.</summary>
    public async ValueTask RunAsync(IEnumerable<double[]> points)
    {
        await _evaluator.EvaluateAsync([.. points.Select(point => _space.FromUnit(point))]);
        ShowNewRuns();
    }

    /// <summary>Runs points for ends. One failure says little, so a point beside it takes its place.</summary>
    public async ValueTask<Aim[]> TryAsync(IReadOnlyList<Aim> aims)
    {
        await RunAsync(aims.Select(aim => aim.Point));
        Aim[] retries = [.. aims.Select(aim => HasFailed(aim.Point) ? Beside(aim) : aim)];
        await RunAsync(retries.Select(aim => aim.Point));
        return retries;
    }

    /// <summary>Tries the points where ends are expected, which confirms or blocks them.</summary>
    public async ValueTask CheckAsync(IReadOnlyList<Aim> aims)
    {
        Aim[] tried = await TryAsync(aims);
        List<Aim> blocked = [];
        foreach (Aim aim in tried.Where(aim => aim.End.Check != Check.Blocked))
        {
            if (HasFailed(aim.Point))
            {
                aim.End.Check = Check.Blocked;
                blocked.Add(aim);
            }
            else if (Find(aim.Point) is not null)
            {
                aim.End.Check = Check.Confirmed;
            }
        }

        await ApproachAsync(blocked.FindAll(aim => aim.End.Run is not null));
    }

    private static Aim Beside(Aim aim)
    {
        Box box = aim.End.Box;
        double[] target = aim.End.Run is null ? Between(box.Lower, box.Upper, 0.5) : aim.End.Point;
        return aim with { Point = Between(aim.Point, target, Nudge) };
    }

    private static double[] Between(double[] from, double[] to, double share) =>
        Vectors.Add(from, share, Vectors.Subtract(to, from));

    // Bisects between each end's best run and the failed point.
    private async ValueTask ApproachAsync(List<Aim> aims)
    {
        double[][] good = [.. aims.Select(aim => aim.End.Point)];
        double[][] bad = [.. aims.Select(aim => aim.Point)];
        for (int halving = 0; halving < Halvings && aims.Count > 0; halving++)
        {
            double[][] middles = [.. good.Zip(bad, (from, to) => Between(from, to, 0.5))];
            await RunAsync(middles);
            foreach ((int k, double[] middle) in middles.Index())
            {
                double[][] side = HasFailed(middle) ? bad : good;
                side[k] = middle;
            }
        }
    }

    private Evaluation? Find(double[] point) => _evaluator.Find(_space.FromUnit(point));

    private bool HasFailed(double[] point) => Find(point) is { Failure: not null };

    private void ShowNewRuns()
    {
        foreach (Evaluation run in _evaluator.History.Skip(_seen).Where(run => run.Failure is null))
        {
            double[] point = _space.ToUnit(run.Point);
            foreach (CutEnd end in Ends.Where((_, k) => _usersBoxes[k].Contains(run.Point)))
            {
                end.Consider(run, point, run.Outputs[_output]);
            }
        }

        _seen = _evaluator.History.Count;
    }
}

/// <summary>A point where an end is expected.</summary>
internal sealed record Aim(CutEnd End, double[] Point);
