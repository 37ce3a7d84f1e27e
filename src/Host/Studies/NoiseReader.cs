using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Reads the key <c>noise</c>.</summary>
internal static class NoiseReader
{
    private const string FindOut = "auto";
    private const double Largest = 1e300;

    /// <summary>For each output of the simulator, its standard deviation, or null if that is to be found out.</summary>
    public static double?[] Read(Setting root, IReadOnlyList<string> outputs)
    {
        var noise = new double?[outputs.Count];
        if (root.Find("noise") is not { } setting)
        {
            return noise;
        }

        if (!setting.IsTable)
        {
            double? all = Deviation(setting);
            if (all > 0 && outputs.Count != 1)
            {
                throw setting.Error($"a standard deviation belongs to one output. {Cure(outputs)}");
            }

            Array.Fill(noise, all);
            return noise;
        }

        if (outputs.Count == 0 && setting.Entries.Count > 0)
        {
            throw setting.Error(Cure(outputs));
        }

        setting.Expect([.. outputs]);
        foreach ((int k, string output) in outputs.Index())
        {
            noise[k] = setting.Find(output) is { } own ? Deviation(own) : null;
        }

        return noise;
    }

    private static string Cure(IReadOnlyList<string> outputs) =>
        outputs.Count == 0
            ? "Only a simulator's outputs can be noisy, and this study has none. Remove it."
            : $"Name it, as in noise = {{ {outputs[0]} = 1.5 }}.";

    private static double? Deviation(Setting setting) =>
        setting.Value switch
        {
            string text when text.Equals(FindOut, StringComparison.OrdinalIgnoreCase) => null,
            long whole and >= 0 => whole,
            double number and >= 0 and <= Largest => number,
            _ => throw setting.Error(
                $"must be \"{FindOut}\", 0 if runs repeat exactly, or a standard deviation for each output "
                    + "as in noise = { yield = 1.5 }."
            ),
        };
}
