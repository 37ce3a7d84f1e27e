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

    /// <summary>One warning for each kind of trouble, at the first step that has it.</summary>
    public static IEnumerable<string> Warnings(Pose[] poses)
    {
        (Func<Pose, bool> Applies, Func<Pose, string> Text)[] kinds =
        [
            (
                pose => pose.Outcome == Outcome.Unreachable,
                pose =>
                    $"{Degrees(pose.Step.Target!.Value)} cannot be reached with {Numbers.Rounded(pose.Step.Load)} N. The nearest angle that can is {Degrees(pose.Held!.Value.Angle)}.{Loads(pose)}"
            ),
            (
                pose => pose.Outcome == Outcome.NoEquilibrium,
                pose =>
                    $"there is no equilibrium: {(pose.Step.Target is null ? "these activations hold" : "the muscles can hold")} {Numbers.Rounded(pose.Step.Load)} N at no angle.{Loads(pose)}"
            ),
            (
                pose => pose.Equilibria.Length > 1,
                pose => $"the activations have several equilibria, at {Angles(pose)}."
            ),
            (
                pose => pose.Held is { IsStable: false },
                pose =>
                    $"the equilibrium at {Degrees(pose.Held!.Value.Angle)} is unstable, so the joint leaves it at the least push."
            ),
            (
                pose => !pose.Converged,
                _ =>
                    "the optimizer ran out of evaluations. The activations hold the load, but others may take less effort."
            ),
        ];
        return from kind in kinds
            let steps = poses.Index().Where(entry => kind.Applies(entry.Item)).ToArray()
            where steps.Length > 0
            select $"Step {steps[0].Index + 1}{(steps.Length > 1 ? $", and likewise {steps.Length - 1} more" : "")}: {kind.Text(steps[0].Item)}";
    }

    private static string Degrees(double angle) => Invariant($"{angle:0.###}°");

    private static string Angles(Pose pose) =>
        string.Join(
            ", ",
            pose.Equilibria.Take(MostAngles + 1)
                .Select(
                    (equilibrium, k) =>
                        k == MostAngles
                            ? "…"
                            : $"{Degrees(equilibrium.Angle)} ({(equilibrium.IsStable ? "stable" : "unstable")})"
                )
        );

    private static string Loads(Pose pose) =>
        pose.Loads is [double least, double greatest] && double.IsFinite(greatest - least)
            ? $" At the target, loads from {Numbers.Rounded(least, 4)} N to {Numbers.Rounded(greatest, 4)} N can be held."
            : "";
}
