using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Files;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>A movement for programs: the steps of the result, and <c>movement.csv</c>.</summary>
internal static class MovementData
{
    public static JsonArray Json(Joint joint, Pose[] poses) => new([.. poses.Select(pose => Json(joint, pose))]);

    public static JsonObject ByMuscle(Joint joint, IEnumerable<double> values) =>
        new(joint.Muscles.Zip(values, (name, value) => KeyValuePair.Create<string, JsonNode?>(name, value)));

    public static IEnumerable<ResultFile> Files(Joint joint, Pose[] poses)
    {
        if (poses.Length > 0)
        {
            yield return new ResultFile("movement.csv", stream => WriteCsv(stream, joint, poses));
        }
    }

    private static void WriteCsv(Stream stream, Joint joint, Pose[] poses)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        var csv = new CsvWriter(writer);
        csv.Header(["step", "load", "target", "angle", .. joint.Muscles, "status", "equilibria", "stiffness"]);
        foreach ((int k, Pose pose) in poses.Index())
        {
            csv.Numbers([k + 1, pose.Step.Load, pose.Step.Target ?? double.NaN, pose.Held?.Angle ?? double.NaN]);
            csv.Numbers(pose.Activations);
            csv.Text(Name(pose.Outcome));
            csv.Numbers([pose.Equilibria.Length, pose.Held?.Stiffness ?? double.NaN]);
            csv.EndRow();
        }
    }

    private static JsonObject Json(Equilibrium equilibrium) =>
        new() { ["angle"] = equilibrium.Angle, ["stable"] = equilibrium.IsStable };

    private static string Name(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static JsonObject Json(Joint joint, Pose pose)
    {
        var json = new JsonObject
        {
            ["load"] = pose.Step.Load,
            ["target"] = pose.Step.Target,
            ["minimize"] = pose.Step.Target is null ? null : Name(pose.Step.Effort),
            ["status"] = Name(pose.Outcome),
            ["activations"] = ByMuscle(joint, pose.Activations),
            ["angle"] = pose.Held?.Angle,
            ["equilibria"] = new JsonArray([.. pose.Equilibria.Select(Json)]),
        };
        if (pose.Cause is Cause cause)
        {
            json["cause"] = Name(cause);
        }

        if (pose.Held is { } held)
        {
            (double[] byActivation, double byLoad) = joint.Derivatives(held, pose.Activations);
            json["forces"] = ByMuscle(
                joint,
                pose.Activations.Select((activation, m) => joint.Force(m, held.Angle, activation))
            );
            json["stiffness"] = held.Stiffness;
            json["angle_by_activation"] = ByMuscle(joint, byActivation);
            json["angle_by_load"] = byLoad;
        }

        if (pose.Loads is [double least, double greatest])
        {
            json["loads_at_target"] = new JsonArray(least, greatest);
        }

        return json;
    }
}
