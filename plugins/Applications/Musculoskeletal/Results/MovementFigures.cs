namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>The angle, the activations and the load, step by step.</summary>
internal static class MovementFigures
{
    public static IEnumerable<Figure> Of(Joint joint, Pose[] poses)
    {
        double[] numbers = [.. poses.Select((_, k) => k + 1.0)];
        Series Curve(string name, Func<Pose, double?> value) =>
            new(name, numbers, [.. poses.Select(pose => value(pose) ?? double.NaN)]) { IsLine = poses.Length > 1 };
        Series missed = Curve("missed target", pose => pose.Outcome == Outcome.Reached ? null : pose.Step.Target) with
        {
            IsLine = false,
        };
        return poses.Length == 0
            ? []
            :
            [
                new Chart(
                    "Movement: activations",
                    "step",
                    "activation",
                    [.. joint.Muscles.Select((name, m) => Curve(name, pose => pose.Activations[m]))]
                ),
                new Chart(
                    "Movement: angle",
                    "step",
                    "angle (°)",
                    [
                        Curve("angle", pose => pose.Held?.Angle),
                        .. missed.Y.Any(double.IsFinite) ? [missed] : (Series[])[],
                    ]
                )
                {
                    Caption = poses.All(pose => pose.Held is not null)
                        ? null
                        : "A gap is a step with no equilibrium, or with several.",
                },
                new Chart("Movement: load", "step", "load (N)", [Curve("load", pose => pose.Step.Load)]),
            ];
    }
}
