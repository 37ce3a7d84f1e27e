using PluginSparse.Files;

namespace PluginSparse.Simulators.Templates;

/// <summary>What the placeholders stand for in one run.</summary>
internal sealed class RunValues(Simulator simulator, RunRequest run)
{
    private readonly string[] _names = Names(simulator);

    /// <summary>The names that placeholders may have. The parameters come first, in their order.</summary>
    public static string[] Names(Simulator simulator) => [.. simulator.Parameters, "id", "run_dir"];

    /// <summary>The placeholders in the text of a key such as <c>command</c>, where braces always count.</summary>
    public static IEnumerable<Placeholder> InKey(Simulator simulator, string text) =>
        new[] { PlaceholderSyntax.Braces, simulator.Placeholder }
            .Distinct()
            .SelectMany(shape => new PlaceholderSyntax(shape, Names(simulator)).Find(text))
            .OrderBy(placeholder => placeholder.Start);

    public string FillKey(string text) =>
        PlaceholderSyntax.Fill(text, InKey(simulator, text), placeholder => Write(placeholder, Numbers.Exact));

    public byte[] FillTemplate(byte[] template) =>
        new TemplateText(template, simulator.Placeholder, _names).Fill(placeholder =>
            Write(placeholder, TemplateNumber.Write)
        );

    /// <summary>Whether the text has a placeholder that is different in every run.</summary>
    public bool IsOwn(string text) =>
        InKey(simulator, text).Any(placeholder => placeholder.Name >= simulator.Parameters.Count);

    private string Write(Placeholder placeholder, Func<double, string> writePlain)
    {
        string name = _names[placeholder.Name];
        ValueFormat? format = placeholder.Format;
        if (name == "run_dir")
        {
            return run.Folder;
        }

        double value = name == "id" ? run.Id : run.Point[placeholder.Name];
        string? label = simulator.Labels.GetValueOrDefault(name)?[(int)value];
        if (label is null && format is { IsForText: false })
        {
            return format.Write(value);
        }

        string text = label ?? writePlain(value);
        return format?.Pad(text) ?? text;
    }
}
