namespace PluginSparse.Applications.Topology.Structures;

/// <summary>The four problems of the thesis' section 6.3.2.</summary>
internal static class Scenarios
{
    // The side of the square patches that hold the corners of the centre load.
    private const double Patch = 0.2;

    private static readonly Dictionary<string, TopologyOptions> s_all = new()
    {
        ["cantilever-2d"] = Of([2, 1], 32, [new() { From = [0, 0], To = [0, 1] }], [2, 0]),
        ["l-shape-2d"] = Of([5, 5], 10, [new() { From = [0, 5], To = [2, 5] }], [5, 2]) with
        {
            Cutouts = [new() { From = [2, 2], To = [5, 5] }],
        },
        ["cantilever-3d"] = Of([1, 1, 1], 20, [new() { From = [0, 0, 0], To = [0, 1, 1] }], [1, 0.5, 0]),
        ["center-load-3d"] = Of(
            [2, 2, 1],
            10,
            [.. Corner(0, 0), .. Corner(2, 0), .. Corner(0, 2), .. Corner(2, 2)],
            [1, 1, 0]
        ),
    };

    /// <summary>The options with the scenario's parts for those that they leave out.</summary>
    public static TopologyOptions Complete(TopologyOptions options)
    {
        TopologyOptions scenario = options.Scenario is null ? options : Named(options.Scenario);
        Area[] domain = options.Domain ?? scenario.Domain ?? [];
        if (domain.Length == 0)
        {
            throw new InputException(
                "There is no domain. Below [topology], give a domain with supports and loads, or a "
                    + $"scenario: {Choices}.",
                "topology.domain"
            );
        }

        return options with
        {
            Domain = domain,
            Cutouts = options.Cutouts ?? scenario.Cutouts ?? [],
            Supports = options.Supports ?? scenario.Supports ?? [],
            Loads = options.Loads ?? scenario.Loads ?? [],
            Resolution = options.Resolution ?? scenario.Resolution,
        };
    }

    private static string Choices => string.Join(", ", s_all.Keys);

    private static TopologyOptions Named(string typed)
    {
        foreach ((string name, TopologyOptions scenario) in s_all)
        {
            if (Names.Match(name, typed))
            {
                return scenario;
            }
        }

        throw new InputException($"{Names.Quote(typed)} is no scenario. Choose one of {Choices}.", "topology.scenario");
    }

    private static TopologyOptions Of(double[] size, double resolution, Support[] supports, double[] loaded) =>
        new()
        {
            Domain = [new() { From = new double[size.Length], To = size }],
            Resolution = resolution,
            Supports = supports,
            Loads = [new() { At = loaded, Force = [.. new double[size.Length - 1], -1] }],
        };

    private static Support[] Corner(double x, double y) =>
        [
            new() { From = [x, y, 0], To = [Math.Abs(x - Patch), y, Patch] },
            new() { From = [x, y, 0], To = [x, Math.Abs(y - Patch), Patch] },
        ];
}
