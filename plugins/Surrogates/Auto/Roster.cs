namespace PluginSparse.Surrogates.Auto;

/// <summary>The surrogates that take part. Each of the three that are known by name is null if it does not.</summary>
internal sealed class Roster
{
    public const string KrigingName = "kriging";
    public const string RegressionName = "spline-regression";
    public const string GridName = "sparse-grid";

    private static readonly string[] s_known = [KrigingName, RegressionName, GridName];

    // The grid is made only when it is needed, since it alone cannot do without a study.
    private readonly Lazy<ISurrogate?> _grid;

    /// <exception cref="InputException">A candidate is not installed, or there is none.</exception>
    public Roster(string[] candidates, IPartProvider parts)
    {
        const string Key = "surrogate.candidates";
        string[] installed = [.. parts.Names<ISurrogate>().Where(name => name != AutoSurrogate.Name)];
        if (candidates.Except(installed).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"'{unknown}' cannot be a candidate. Choose from: {string.Join(", ", installed)}.",
                Key
            );
        }

        string[] names = [.. candidates.Length > 0 ? candidates.Distinct() : s_known.Intersect(installed)];
        if (names.Length == 0)
        {
            throw new InputException($"None of {string.Join(", ", s_known)} is installed. Name the candidates.", Key);
        }

        ISurrogate? IfListed(string name) => names.Contains(name) ? parts.Create<ISurrogate>(name) : null;
        Kriging = IfListed(KrigingName);
        Regression = IfListed(RegressionName);
        _grid = new Lazy<ISurrogate?>(() => IfListed(GridName));
        Others = [.. names.Except(s_known).Select(name => (name, parts.Create<ISurrogate>(name)))];
    }

    public ISurrogate? Kriging { get; }

    public ISurrogate? Regression { get; }

    public ISurrogate? Grid => _grid.Value;

    public IReadOnlyList<(string Name, ISurrogate Surrogate)> Others { get; }
}
