namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>The angle, the activations and the load, step by step.</summary>
internal static class MovementFigures
{
    public static IEnumerable<Figure> Of(Joint joint, Pose[] poses)
    {
        if (poses.Length == 0)
        {
            yield break;
        }

        Series[] activations = [.. joint.Muscles.Select((name, m) => Curve(name, poses, pose => pose.Activations[m]))];
        yield return new Chart("Movement: activations", "step", "activation", activations);
        yield return Angles(poses);
        yield return new Chart("Movement: load", "step", "load (N)", [Curve("load", poses, pose => pose.Step.Load)]);
    }

    private static Chart Angles(Pose[] poses)
    {
        List<Series> curves = [Curve("angle", poses, pose => pose.Held?.Angle)];
        Series missed = Curve("missed target", poses, pose =>
            pose.Outcome == Outcome.Reached ? null : pose.Step.Target
        );
        if (missed.Y.Any(double.IsFinite))
        {
            curves.Add(missed with { IsLine = false });
        }

        bool hasGaps = poses.Any(pose => pose.Held is null);
        return new Chart("Movement: angle", "step", "angle (°)", curves)
        {
            Caption = hasGaps ? "A gap is a step with no equilibrium, or with several." : null,
        };
    }

    private static Series Curve(string name, Pose[] poses, Func<Pose, double?> value)
    {
        double[] numbers = [.. poses.Select((_, k) => k + 1.0)];
        double[] values = Array.ConvertAll(poses, pose => value(pose) ?? double.NaN);
        return new Series(name, numbers, values) { IsLine = poses.Length > 1 };
    }
}
