using System.Text.Json.Serialization;

namespace PluginSparse.Surrogates;

/// <summary>A parameter in <c>surrogate.json</c>. Format 1 has no steps, listed values or labels.</summary>
internal sealed record StoredParameter(
    string Name,
    double Lower,
    double Upper,
    string Scale,
    bool Integer,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] double Step = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double[]? Values = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string[]? Labels = null
)
{
    private const string Linear = "linear";
    private const string Log = "log";

    // More steps than this could not be told apart in floating point.
    private const double MostSteps = 1e15;

    public static StoredParameter[] Of(ParameterSpace space) => [.. space.Parameters.Select(Of)];

    public static ParameterSpace ToSpace(StoredParameter[] stored)
    {
        Stored.CheckNames(stored);
        Stored.Check(stored.DistinctBy(entry => entry.Name).Count() == stored.Length, "Two parameters have one name.");
        var space = new ParameterSpace(stored.Select(entry => entry.ToParameter()));
        Stored.Check(space.Dimension > 0, "No parameter varies.");
        return space;
    }

    private static StoredParameter Of(Parameter parameter) =>
        new(
            parameter.Name,
            parameter.Lower,
            parameter.Upper,
            parameter.Scale == PluginSparse.Scale.Log ? Log : Linear,
            parameter.IsInteger,
            parameter.Step,
            parameter.Values.Count > 0 ? [.. parameter.Values] : null,
            parameter.HasLabels ? [.. parameter.Labels] : null
        );

    private Parameter ToParameter()
    {
        if (Labels is not null)
        {
            Stored.CheckNoNull(Labels);
            return Parameter.OfLabels(Name, Labels);
        }

        Parameter parameter = Values is null ? new Parameter(Name, Lower, Upper) : Parameter.OfValues(Name, Values);
        double width = parameter.Upper - parameter.Lower;
        bool hasWidth = width >= 0 && double.IsFinite(width);
        bool hasLogarithm = parameter.Lower > 0 && double.IsFinite(parameter.Upper / parameter.Lower);
        bool hasScale = Scale == Linear || (Scale == Log && hasLogarithm);
        bool hasSteps = Step == 0 || (Step > 0 && width / Step < MostSteps);
        Stored.Check(hasWidth && hasScale && hasSteps, "A parameter has no valid range.");
        return parameter with
        {
            Scale = Scale == Log ? PluginSparse.Scale.Log : PluginSparse.Scale.Linear,
            IsInteger = Integer,
            Step = Step,
        };
    }
}
