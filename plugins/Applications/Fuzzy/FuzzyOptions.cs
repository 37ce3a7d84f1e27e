namespace PluginSparse.Applications.Fuzzy;

internal sealed record FuzzyOptions : PartOptions
{
    private const int MostCuts = 1001;

    [Description("The output to propagate to. Needed if there are several.")]
    public string? Output { get; init; }

    [Description("The number of α-cuts, evenly spaced from 0 to 1, or a list of values of α.")]
    public double[] Cuts { get; init; } = [11];

    [Description(
        "Run the simulator at and near the extrema and report those values, if there are at least eight runs per cut."
    )]
    public bool Verify { get; init; } = true;

    /// <summary>The place of the output among the study's.</summary>
    public int FindOutput(Study study)
    {
        bool isOnlyOne = Output is null && study.Outputs.Count == 1;
        int place = isOnlyOne ? 0 : study.Outputs.ToList().IndexOf(Output ?? "");
        if (place < 0)
        {
            string names = string.Join(", ", study.Outputs.DefaultIfEmpty("it has none yet"));
            throw new InputException($"Name one of the study's outputs: {names}.", "fuzzy.output");
        }

        return place;
    }

    /// <summary>The levels of membership in ascending order, so the widest cut comes first.</summary>
    public double[] Alphas()
    {
        if (Cuts is [>= 2 and <= MostCuts and var count] && double.IsInteger(count))
        {
            return [.. Enumerable.Range(0, (int)count).Select(k => k / (count - 1))];
        }

        if (Cuts.Length is > 0 and <= MostCuts && Cuts.All(alpha => alpha is >= 0 and <= 1))
        {
            return [.. Cuts.Distinct().Order()];
        }

        throw new InputException(
            $"Give a number of cuts from 2 to {MostCuts}, or a list of values from 0 to 1.",
            "fuzzy.cuts"
        );
    }
}
