using System.Text.Json.Nodes;
using PluginSparse.Files;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>The cuts of the output, as the user gets them.</summary>
internal sealed class FuzzyOutput
{
    // The summary shows about this many cuts.
    private const int MostLines = 10;

    private readonly string _name;
    private readonly double[] _alphas;
    private readonly Bound[] _lower;
    private readonly Bound[] _upper;
    private readonly bool _wasChecked;

    public FuzzyOutput(string name, double[] alphas, IReadOnlyList<CutEnd> ends)
    {
        _name = name;
        _alphas = alphas;
        _wasChecked = ends.Any(end => end.Check != Check.NotRun);
        Bound[] bounds = [.. ends.Select(BoundOf)];
        _lower = bounds[..alphas.Length];
        _upper = bounds[alphas.Length..];
        if (_wasChecked)
        {
            NestPredictions();
        }
    }

    /// <summary>The surrogate's largest miss at its own extrema; null if none was run.</summary>
    public required double? Miss { get; init; }

    /// <summary>How many ends were still moving when the search for them ended.</summary>
    public required int Restless { get; init; }

    public string Confidence =>
        _wasChecked
            ? $"Runs confirmed {Bounds.Count(bound => bound.IsConfirmed)} of the {2 * _alphas.Length} ends. An end that "
                + "a run gave is never too far out, but an extremum that no run came near makes a cut too narrow."
            : "No run confirmed an end. The cuts hold every run inside them, and are otherwise the surrogate's.";

    private IEnumerable<Bound> Bounds => _lower.Concat(_upper);

    public JsonObject Details() =>
        new()
        {
            ["output"] = _name,
            ["predicted"] = Bounds.Any(bound => bound.Run is null),
            ["surrogate_miss"] = Miss,
            ["cuts"] = new JsonArray([.. _alphas.Select(CutDetails)]),
        };

    public IEnumerable<string> Summary()
    {
        string miss = Miss is double worst
            ? $"; at its own extrema the surrogate was off by at most {Numbers.Rounded(worst, 2)}"
            : "";
        yield return _wasChecked
            ? $"Cuts of {_name}, from real runs{miss}:"
            : $"Cuts of {_name}, as the surrogate predicts them; no run confirmed their ends:";

        int stride = Math.Max((_alphas.Length + MostLines - 2) / MostLines, 1);
        for (int k = 0; k < _alphas.Length; k++)
        {
            if (k % stride == 0 || k == _alphas.Length - 1)
            {
                yield return Invariant($"  α = {_alphas[k]:0.000}: {Text(_lower[k])} to {Text(_upper[k])}");
            }
        }
    }

    public IEnumerable<string> Warnings()
    {
        int blocked = Bounds.Count(bound => bound.Check == Check.Blocked);
        if (blocked > 0)
        {
            yield return $"{blocked} of the {2 * _alphas.Length} ends are unconfirmed, since runs fail where the "
                + "surrogate expects them. Those cuts may be too narrow. Mend the simulator there and run it "
                + "again with --retry-failed, or narrow the fuzzy numbers.";
        }

        int notRun = Bounds.Count(bound => bound.Check == Check.NotRun);
        if (_wasChecked && notRun > 0)
        {
            yield return $"The budget ended before {notRun} ends were checked. Raise it.";
        }

        double width = _upper[0].Value - _lower[0].Value;
        if (Miss > width && width > 0)
        {
            yield return "The surrogate missed by more than the widest cut is wide, so it may have led the search past "
                + "an extremum, and cuts may be too narrow. Raise the budget.";
        }

        if (Restless > 0)
        {
            yield return $"{Restless} of the ends were still moving outwards when the search ended, so their cuts may "
                + "be too narrow. Raise the budget.";
        }
    }

    public Chart Chart()
    {
        Bound[] outline = [.. _lower, .. _upper.Reverse()];
        double[] values = Array.ConvertAll(outline, bound => bound.Value);
        double[] levels = [.. _alphas, .. _alphas.Reverse()];
        List<Series> series = [new("cuts", values, levels)];
        if (Bounds.Any(bound => !bound.IsConfirmed))
        {
            bool IsUnconfirmed(double _, int k) => !outline[k].IsConfirmed;
            series.Add(
                new("unconfirmed ends", [.. values.Where(IsUnconfirmed)], [.. levels.Where(IsUnconfirmed)])
                {
                    IsLine = false,
                }
            );
        }

        return new Chart("The membership function", _name, "α", series);
    }

    // Once ends are checked, runs overrule the surrogate. Otherwise they only widen its cuts.
    private Bound BoundOf(CutEnd end)
    {
        bool isRun = end.Run is not null && (_wasChecked || end.Score <= end.Expected.Value);
        return isRun
            ? new Bound(end.Sign * end.Score, end.Run, end.Check)
            : new Bound(end.Sign * end.Expected.Value, null, end.Check);
    }

    // A cut in which no run succeeded has only the surrogate's word, and cannot exceed the wider cut.
    private void NestPredictions()
    {
        for (int k = 1; k < _alphas.Length; k++)
        {
            _lower[k] = _lower[k].Within(_lower[k - 1].Value, _upper[k - 1].Value);
            _upper[k] = _upper[k].Within(_lower[k - 1].Value, _upper[k - 1].Value);
        }
    }

    private string Text(Bound bound)
    {
        string number = Numbers.Rounded(bound.Value);
        if (bound.IsConfirmed || !_wasChecked)
        {
            return number;
        }

        return bound.Run is null ? $"{number} (predicted)" : $"{number} (unconfirmed)";
    }

    private JsonObject CutDetails(double alpha, int k) =>
        new()
        {
            ["alpha"] = alpha,
            ["lower"] = _lower[k].Value,
            ["upper"] = _upper[k].Value,
            ["lower_confirmed"] = _lower[k].IsConfirmed,
            ["upper_confirmed"] = _upper[k].IsConfirmed,
            ["lower_run"] = _lower[k].Run?.Id,
            ["upper_run"] = _upper[k].Run?.Id,
        };

    // The value of an end, and the run that gave it, if one did.
    private sealed record Bound(double Value, Evaluation? Run, Check Check)
    {
        public bool IsConfirmed => Check == Check.Confirmed;

        public Bound Within(double lower, double upper) =>
            this with
            {
                Value = Math.Min(Math.Max(Value, lower), upper),
            };
    }
}
