using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>The keys of <c>[stop]</c>. Whichever comes first ends the study, the budget included.</summary>
internal sealed record StopKeys
{
    public const string Table = "stop";

    [Description("Stop when a feasible run has an objective at least this good. With several, a list of one for each.")]
    public double[]? Target { get; init; }

    [Description("Stop after this many runs in a row without a gain that matters; for a front, in its hypervolume.")]
    [Range(1, SparseGrid.MaxPoints)]
    public int? Stall { get; init; }

    [Description("Start no run later than this many hours after the command began. Running it again goes on.")]
    [Range(1e-6, 1e6)]
    public double? Hours { get; init; }

    public TimeSpan? TimeLimit => Hours is double hours ? TimeSpan.FromHours(hours) : null;

    public static StopKeys Read(Setting root, Study study, Func<string, string?> hint)
    {
        int objectives = study.Objectives.Count;
        Setting table = root.Section(Table);
        table.Expect([.. OptionsBinder.Keys(typeof(StopKeys))], hint);
        if (objectives == 0 && (table.Find("target") ?? table.Find("stall")) is { } rule)
        {
            throw rule.Error(
                study.Uncertainty is null
                    ? "this rule needs an objective. Add minimize or maximize at the top, or remove it."
                    : "this rule judges single runs, which says nothing where parameters are uncertain. Remove it."
            );
        }

        StopKeys keys = OptionsBinder.Bind<StopKeys>(table);
        if (keys.Target is { } target && target.Length != objectives)
        {
            string wanted = objectives == 1 ? "one number" : $"a list of {objectives} numbers, those of minimize first";
            throw table.Section("target").Error($"each objective needs one target. Give {wanted}.");
        }

        return keys;
    }
}
