using PluginSparse.Files;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>The equilibrium angle over the activations, and the force surfaces.</summary>
internal static class JointFigures
{
    private const int Cells = 40;
    private const int MostSurfaces = 12;

    // More dots than this hide the surface.
    private const int MostDots = 600;

    // The thesis' load, for a study without steps.
    private const double DefaultLoad = 22;

    public static IEnumerable<Figure> Of(Joint joint, Interpolant forces, Pose[] poses)
    {
        double[] angles = Joint.Spread(joint.Angle, Cells),
            activations = Joint.Spread(joint.Activation, Cells);
        double[][] points =
        [
            .. Enumerable
                .Range(0, forces.Grid.Count <= MostDots ? forces.Grid.Count : 0)
                .Select(k => forces.Basis.Position(forces.Grid[k])),
        ];
        Series[] dots = Dots(
            "grid points",
            [.. points.Select(point => (joint.Angle.FromUnit(point[0]), joint.Activation.FromUnit(point[1])))]
        );
        return joint
            .Muscles.Take(MostSurfaces)
            .Select(
                Figure (name, m) =>
                    new ContourPlot(
                        $"Force of {name} (N)",
                        "angle (°)",
                        "activation",
                        angles,
                        activations,
                        [
                            .. activations.Select(activation =>
                                Array.ConvertAll(angles, angle => joint.Force(m, angle, activation))
                            ),
                        ]
                    )
                    {
                        Series = dots,
                    }
            )
            .Prepend(EquilibriumAngle(joint, activations, poses));
    }

    private static Series[] Dots(string name, (double X, double Y)[] points) =>
        points.Length == 0
            ? []
            :
            [
                new Series(name, [.. points.Select(point => point.X)], [.. points.Select(point => point.Y)])
                {
                    IsLine = false,
                },
            ];

    // Two groups of muscles make the axes: extensors and flexors or, if all pull one way, the first and the rest.
    private static Figure EquilibriumAngle(Joint joint, double[] levels, Pose[] poses)
    {
        double load = poses.Length > 0 ? poses[0].Step.Load : DefaultLoad;
        bool[] across = [.. joint.Muscles.Select((_, m) => joint.IsExtensor(m))];
        bool opposed = across.Distinct().Count() > 1;
        across = opposed ? across : [.. across.Select((_, m) => m == 0)];
        double[] Activations(double x, double y) => Array.ConvertAll(across, isAcross => isAcross ? x : y);
        string Label(bool side) =>
            "activation of "
            + (
                across.Count(own => own == side) == 1 ? joint.Muscles[Array.IndexOf(across, side)]
                : !opposed ? "the others"
                : side ? "all extensors"
                : "all flexors"
            );
        double[] Row(double y) =>
            Array.ConvertAll(levels, x =>
                joint.Equilibria(load, Activations(x, y)) is [var only] ? only.Angle : double.NaN
            );

        string title = $"Equilibrium angle (°) under {Numbers.Rounded(load)} N";
        const string Caption = "Where it is blank, there is no equilibrium or there are several.";
        IEnumerable<double[]> steps = poses
            .Where(pose => across.Length == 2 && pose.Step.Load == load)
            .Select(pose => pose.Activations)
            .Take(MostDots);
        return across.Length == 1
            ? new Chart(title, Label(true), "angle (°)", [new Series("angle", levels, Row(levels[0]))])
            {
                Caption = Caption,
            }
            : new ContourPlot(title, Label(true), Label(false), levels, levels, [.. levels.Select(Row)])
            {
                Caption = Caption,
                Series = Dots(
                    "steps with this load",
                    [.. steps.Select(own => across[0] ? (own[0], own[1]) : (own[1], own[0]))]
                ),
            };
    }
}
