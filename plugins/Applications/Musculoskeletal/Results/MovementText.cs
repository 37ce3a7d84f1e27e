using PluginSparse.Files;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>A movement for a reader.</summary>
internal static class MovementText
{
    private const int MostSteps = 12;
    private const int MostAngles = 5;

    public static IEnumerable<string> Summary(Joint joint, Pose[] poses)
    {
        if (poses.Length == 0)
        {
            yield return "There are no steps. Add steps = [{ load = 22, angle = 75 }] below [musculoskeletal].";
        }

        foreach ((int k, Pose pose) in poses.Take(MostSteps).Index())
        {
            string activations = string.Join(
                ", ",
                joint.Muscles.Zip(pose.Activations, (name, activation) => Invariant($"{name} {activation:0.0000}"))
            );
            string place = pose.Outcome switch
            {
                Outcome.Reached or Outcome.Equilibrium => $"at {Degrees(pose.Held!.Value.Angle)}",
                Outcome.Unreachable =>
                    $"at {Degrees(pose.Held!.Value.Angle)}, the nearest to {Degrees(pose.Step.Target!.Value)}",
                Outcome.SeveralEquilibria => $"at {Angles(pose)}",
                _ => "has no equilibrium",
            };
            yield return $"  Step {k + 1}: {Numbers.Rounded(pose.Step.Load)} N {place}: {activations}";
        }

        if (poses.Length > MostSteps)
        {
            yield return $"  movement.csv has all {poses.Length} steps.";
        }
    }

    public static string Degrees(double angle) => Invariant($"{angle:0.###}°");

    /// <summary>The first few equilibria of a pose.</summary>
    public static string Angles(Pose pose)
    {
        List<string> listed = [.. pose.Equilibria.Take(MostAngles + 1).Select(Describe)];
        if (listed.Count > MostAngles)
        {
            listed[^1] = "…";
        }

        return string.Join(", ", listed);
    }

    private static string Describe(Equilibrium equilibrium) =>
        $"{Degrees(equilibrium.Angle)} ({(equilibrium.IsStable ? "stable" : "unstable")})";
}
