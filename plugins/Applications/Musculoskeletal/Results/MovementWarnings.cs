using PluginSparse.Files;
using static PluginSparse.Applications.Musculoskeletal.MovementText;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// What went wrong in a movement. Only steps with the same trouble and the same cause share a warning.
/// </summary>
internal static class MovementWarnings
{
    public static IEnumerable<string> Of(Joint joint, Pose[] poses)
    {
        OrderedDictionary<string, (string Text, List<int> Steps)> byKind = [];
        foreach ((int k, Pose pose) in poses.Index())
        {
            foreach ((string kind, string text) in Troubles(joint, pose))
            {
                byKind.TryAdd(kind, (text, []));
                byKind[kind].Steps.Add(k + 1);
            }
        }

        return byKind.Values.Select(trouble => $"{Heading(trouble.Steps)}: {trouble.Text}");
    }

    private static string Heading(List<int> steps) =>
        steps.Count == 1 ? $"Step {steps[0]}" : $"Step {steps[0]}, and likewise {steps.Count - 1} more";

    private static IEnumerable<(string Kind, string Text)> Troubles(Joint joint, Pose pose)
    {
        if (pose.Cause is Cause cause)
        {
            string text = pose.Step.Target is double target ? Missed(joint, pose, target) : Unbalanced(joint, pose);
            yield return ($"{cause} {pose.Outcome}", text);
        }

        if (pose.Equilibria.Length > 1)
        {
            yield return ("several", $"the activations have several equilibria, at {Angles(pose)}.");
        }

        if (pose.Held is { IsStable: false } held)
        {
            yield return (
                "unstable",
                $"the equilibrium at {Degrees(held.Angle)} is unstable, so the joint leaves it at the least push."
            );
        }

        if (!pose.Converged)
        {
            yield return (
                "unconverged",
                "the optimizer ran out of evaluations. The activations hold the load, but others may take less effort."
            );
        }
    }

    private static string Missed(Joint joint, Pose pose, double target)
    {
        string load = $"{Numbers.Rounded(pose.Step.Load)} N";
        string weak = pose.Cause == Cause.FlexorsTooWeak ? "flexors" : "extensors";
        string why =
            pose.Cause == Cause.OutsideRange
                ? $"{Degrees(target)} cannot be reached, as the forces are known only from "
                    + $"{Degrees(joint.Angle.Lower)} to {Degrees(joint.Angle.Upper)}."
                : $"{Degrees(target)} cannot be reached with {load}, as the {weak} are too weak there.";
        string instead = pose.Held is { } held
            ? $"The nearest angle that can is {Degrees(held.Angle)}."
            : $"There is no equilibrium: the muscles can hold {load} at no angle.";
        return $"{why} {instead}{HeldLoads(pose)}";
    }

    private static string Unbalanced(Joint joint, Pose pose)
    {
        string end =
            pose.Cause == Cause.ExtendsFully
                ? $"extends to {Degrees(joint.Angle.Lower)}"
                : $"flexes to {Degrees(joint.Angle.Upper)}";
        return $"there is no equilibrium: these activations hold {Numbers.Rounded(pose.Step.Load)} N at no angle. "
            + $"The joint {end}, beyond which the forces are not known.";
    }

    private static string HeldLoads(Pose pose)
    {
        if (pose.Loads is not [double least, double greatest] || !double.IsFinite(greatest - least))
        {
            return "";
        }

        return $" At the target, loads from {Numbers.Rounded(least, 4)} N to {Numbers.Rounded(greatest, 4)} N can "
            + "be held.";
    }
}
