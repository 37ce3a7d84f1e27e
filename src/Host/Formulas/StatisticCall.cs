namespace PluginSparse.Host.Formulas;

/// <summary>A call such as <c>mean(f)</c>. The formula around it reads its value as a further variable.</summary>
/// <param name="Kind">Which function is called.</param>
/// <param name="Inside">The text of its first argument.</param>
/// <param name="Of">That argument; for a probability, the event's margin.</param>
/// <param name="Level">For a quantile, its second argument.</param>
internal sealed record StatisticCall(StatisticKind Kind, string Inside, Formula Of, double Level)
{
    public string Text =>
        Kind == StatisticKind.Quantile
            ? $"quantile({Inside}, {Files.Numbers.Exact(Level)})"
            : $"{Settings.OptionsBinder.EnumName(Kind)}({Inside})";
}
