using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>Loads that act together.</summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="Weight">Its weight in the compliance.</param>
/// <param name="Forces">For each loaded element, the forces on its corners.</param>
internal sealed record LoadCase(string Name, double Weight, Dictionary<int, double[]> Forces)
{
    private const string Key = "topology.loads";

    // Each case adds a row to every front of the solver.
    private const int MostCases = 64;

    // Within these sizes of forces and weights, the compliance neither overflows nor underflows.
    private const double Smallest = 1e-30;
    private const double Largest = 1e30;

    public static LoadCase[] Of(Mesh mesh, Load[] loads, IReadOnlyDictionary<string, double> weights, bool[] isFixed)
    {
        LoadCase[] cases =
        [
            .. loads
                .Select(load => load.Case)
                .Distinct()
                .Select(name => new LoadCase(name, weights.GetValueOrDefault(name, 1), [])),
        ];
        if (cases.Length is 0 or > MostCases)
        {
            throw new InputException(
                cases.Length == 0
                    ? "There is no load. Add one, such as loads = [{ at = [2, 0], force = [0, -1] }]."
                    : Invariant($"There may be at most {MostCases} load cases."),
                Key
            );
        }

        foreach ((string name, double weight) in weights)
        {
            if (!cases.Any(known => known.Name == name) || weight is < Smallest or > Largest)
            {
                throw new InputException(
                    $"Give a positive weight of ordinary size to one of the load cases {string.Join(", ", cases.Select(known => Names.Quote(known.Name)))}.",
                    $"topology.weights.{name}"
                );
            }
        }

        Array.ForEach(loads, load => cases.First(known => known.Name == load.Case).Add(mesh, load));
        int d = mesh.Dimension;
        return
            Array.Find(cases, known =>
                !known.Forces.Any(entry =>
                    entry
                        .Value.Where(
                            (force, k) => force != 0 && !isFixed[(mesh.Corners[entry.Key][k / d] * d) + (k % d)]
                        )
                        .Any()
                )
            )
                is { } idle
            ? throw new InputException(
                $"The load case {Names.Quote(idle.Name)} strains nothing: its forces cancel or go straight into supports. Move or remove it.",
                Key
            )
            : cases;
    }

    // Each piece of the load goes to the corners of its element by their shape functions.
    private void Add(Mesh mesh, Load load)
    {
        int d = mesh.Dimension;
        if (load.Force.Length != d || Vectors.MaxNorm(load.Force) is < Smallest or > Largest)
        {
            throw new InputException(
                Invariant(
                    $"The load {load.Place} needs a force with {d} components, of a size from {Smallest:0e0} to {Largest:0e0}."
                ),
                Key
            );
        }

        (double[] lower, double[] upper) = mesh.Locate(load.Box);
        var outside = new InputException(
            $"The load {load.Place} lies {(load.At is null ? "wholly or partly " : "")}outside the domain, which reaches from {Names.Point(mesh.Origin)} to {Names.Point(mesh.Point(mesh.Counts))} less its cutouts. Move it onto the structure.",
            Key
        );
        if (lower.Min() < 0 || upper.Where((end, t) => end > mesh.Counts[t]).Any())
        {
            throw outside;
        }

        foreach (
            int[] piece in Mesh.Block(
                [.. lower.Select(start => (int)start)],
                [.. upper.Select((end, t) => Math.Max((int)Math.Ceiling(end) - 1, (int)lower[t]))]
            )
        )
        {
            // What lies on a line of the mesh may go to the element on either side.
            int element = Mesh.Block([.. piece.Select((layer, t) => upper[t] == layer ? layer - 1 : layer)], piece)
                .Max(position => mesh.Find(position));
            int[] corner = element >= 0 ? mesh.Positions[element] : throw outside;
            double[] forces = Forces.TryGetValue(element, out double[]? earlier)
                ? earlier
                : Forces[element] = new double[d << d];
            for (int k = 0; k < forces.Length; k++)
            {
                double force = load.Force[k % d];
                for (int t = 0; t < d; t++)
                {
                    double from = Math.Max(lower[t], piece[t]),
                        to = Math.Min(upper[t], piece[t] + 1),
                        middle = ((from + to) / 2) - corner[t];
                    force *=
                        (upper[t] > lower[t] ? (to - from) / (upper[t] - lower[t]) : 1)
                        * ((((k / d) >> t) & 1) == 1 ? middle : 1 - middle);
                }

                forces[k] += force;
            }
        }
    }
}
