using PluginSparse.Files;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>Says where runs fail, by the few parameters that best tell the failed runs from the others.</summary>
internal static class FailingRegion
{
    // A parameter is named if its range of failures rules out this share of the successes that are still left.
    private const double LeastExplained = 0.5;

    /// <summary>A sentence, if any run failed.</summary>
    public static IEnumerable<string> Describe(ParameterSpace space, IReadOnlyList<Evaluation> runs)
    {
        Evaluation[] failed = [.. runs.Where(run => run.Failure is not null)];
        if (failed.Length < 2)
        {
            yield break;
        }

        List<Extent> extents = [.. space.Parameters.Select((parameter, t) => Extent.Of(parameter.Name, t, failed))];
        List<Evaluation> successes = [.. runs.Where(run => run.Failure is null)];
        List<Extent> named = [];
        while (successes.Count > 0)
        {
            Extent best = extents.MinBy(extent => successes.Count(extent.Holds))!;
            if (successes.Count(best.Holds) > (1 - LeastExplained) * successes.Count)
            {
                break;
            }

            named.Add(best);
            successes = successes.FindAll(best.Holds);
        }

        if (named.Count > 0)
        {
            string others = successes.Count == 0 ? "No run there" : $"Only {successes.Count} there";
            yield return $"All {failed.Length} failed runs have {string.Join(" and ", named)}. {others} succeeded, "
                + "so the cuts leave out what the output does in that region.";
        }
    }

    private sealed record Extent(string Name, int Place, double Lower, double Upper)
    {
        private const int Digits = 4;

        public static Extent Of(string name, int place, Evaluation[] runs) =>
            new(name, place, runs.Min(run => run.Point[place]), runs.Max(run => run.Point[place]));

        public bool Holds(Evaluation run) => run.Point[Place] >= Lower && run.Point[Place] <= Upper;

        public override string ToString() =>
            Lower == Upper
                ? $"{Name} = {Numbers.Rounded(Lower, Digits)}"
                : $"{Name} from {Numbers.Rounded(Lower, Digits)} to {Numbers.Rounded(Upper, Digits)}";
    }
}
