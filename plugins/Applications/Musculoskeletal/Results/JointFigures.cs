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
        double[] angles = Joint.Spread(joint.Angle, Cells);
        double[] activations = Joint.Spread(joint.Activation, Cells);
        yield return EquilibriumAngle(joint, activations, poses);

        Series[] dots = GridDots(joint, forces);
        foreach ((int m, string name) in joint.Muscles.Take(MostSurfaces).Index())
        {
            double[] Row(double activation) => Array.ConvertAll(angles, angle => joint.Force(m, angle, activation));
            double[][] rows = Array.ConvertAll(activations, Row);
            yield return new ContourPlot($"Force of {name} (N)", "angle (°)", "activation", angles, activations, rows)
            {
                Series = dots,
            };
        }
    }

    private static Series[] GridDots(Joint joint, Interpolant forces)
    {
        if (forces.Grid.Count > MostDots)
        {
            return [];
        }

        IEnumerable<double[]> units = Enumerable
            .Range(0, forces.Grid.Count)
            .Select(k => forces.Basis.Position(forces.Grid[k]));
        return Dots(
            "grid points",
            [.. units.Select(unit => (joint.Angle.FromUnit(unit[0]), joint.Activation.FromUnit(unit[1])))]
        );
    }

    private static Series[] Dots(string name, (double X, double Y)[] points)
    {
        if (points.Length == 0)
        {
            return [];
        }

        double[] xs = Array.ConvertAll(points, point => point.X);
        double[] ys = Array.ConvertAll(points, point => point.Y);
        return [new Series(name, xs, ys) { IsLine = false }];
    }

    // Two groups of muscles make the axes: extensors and flexors or, if all pull one way, the first and the rest.
    private static Figure EquilibriumAngle(Joint joint, double[] levels, Pose[] poses)
    {
        const string Caption = "Where it is blank, there is no equilibrium or there are several.";
        double load = poses.Length > 0 ? poses[0].Step.Load : DefaultLoad;
        string title = $"Equilibrium angle (°) under {Numbers.Rounded(load)} N";
        var groups = MuscleGroups.Of(joint);
        double AngleAt(double x, double y)
        {
            Equilibrium[] equilibria = joint.Equilibria(load, groups.Activations(x, y));
            return equilibria.Length == 1 ? equilibria[0].Angle : double.NaN;
        }

        double[][] rows = Array.ConvertAll(levels, y => Array.ConvertAll(levels, x => AngleAt(x, y)));
        string xLabel = groups.Label(horizontal: true);
        if (joint.Muscles.Length == 1)
        {
            return new Chart(title, xLabel, "angle (°)", [new Series("angle", levels, rows[0])]) { Caption = Caption };
        }

        // Only with two muscles is a step a point of this plane.
        IEnumerable<Pose> shown = poses.Where(pose => joint.Muscles.Length == 2 && pose.Step.Load == load);
        return new ContourPlot(title, xLabel, groups.Label(horizontal: false), levels, levels, rows)
        {
            Caption = Caption,
            Series = Dots("steps with this load", [.. shown.Take(MostDots).Select(groups.Place)]),
        };
    }

    /// <summary>
    /// Two groups of muscles make the axes: extensors and flexors or, if all pull one way, the first and the rest.
    /// </summary>
    private sealed record MuscleGroups(string[] Names, bool[] IsHorizontal, bool AreOpposed)
    {
        public static MuscleGroups Of(Joint joint)
        {
            bool[] extends = [.. joint.Muscles.Select((_, m) => joint.IsExtensor(m))];
            bool[] isFirst = [.. joint.Muscles.Select((_, m) => m == 0)];
            bool areOpposed = extends.Distinct().Count() > 1;
            return new MuscleGroups(joint.Muscles, areOpposed ? extends : isFirst, areOpposed);
        }

        public double[] Activations(double x, double y) =>
            Array.ConvertAll(IsHorizontal, horizontal => horizontal ? x : y);

        public (double X, double Y) Place(Pose pose)
        {
            int horizontal = IsHorizontal[0] ? 0 : 1;
            return (pose.Activations[horizontal], pose.Activations[1 - horizontal]);
        }

        public string Label(bool horizontal)
        {
            if (IsHorizontal.Count(own => own == horizontal) == 1)
            {
                return "activation of " + Names[Array.IndexOf(IsHorizontal, horizontal)];
            }

            if (!AreOpposed)
            {
                return "activation of the others";
            }

            return horizontal ? "activation of all extensors" : "activation of all flexors";
        }
    }
}
