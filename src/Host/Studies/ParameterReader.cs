using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Reads <c>[parameters]</c> and the design to start from.</summary>
internal static class ParameterReader
{
    public const int MaxParameters = 100;

    /// <summary>The parameters and, if the application adds keys to them, its record for each.</summary>
    public static (ParameterSpace Space, ParameterOptions[] Extras) Read(
        Setting table,
        Type? extraType,
        Func<string, string?> hint
    )
    {
        if (table.Entries.Count is 0 or > MaxParameters)
        {
            throw table.Error(
                $"a study needs 1 to {MaxParameters} parameters, and this one has {table.Entries.Count}. Write each below [parameters] as x = {{ lower = 0, upper = 1 }}."
            );
        }

        List<Parameter> parameters = [];
        List<ParameterOptions> extras = [];
        foreach ((string name, Setting setting) in table.Entries)
        {
            if (!setting.IsTable)
            {
                throw setting.Error(
                    hint(name)
                        ?? $"write its range as {Excerpt.Printable(name)} = {{ lower = 0, upper = 1 }}; equal bounds hold it fixed."
                );
            }

            setting.Expect([
                .. OptionsBinder.Keys(typeof(ParameterKeys)),
                .. extraType is null ? [] : OptionsBinder.Keys(extraType),
            ]);
            extras.AddRange(extraType is null ? [] : [(ParameterOptions)OptionsBinder.Bind(extraType, setting)]);
            parameters.Add(ReadOne(name, setting, extras.LastOrDefault()?.DefaultBounds()));
        }

        return (new ParameterSpace(parameters), [.. extras]);
    }

    public static double[]? ReadStart(Setting root, ParameterSpace space)
    {
        Setting table = root.Section("start");
        table.Expect([.. space.Parameters.Select(parameter => parameter.Name)]);
        Setting?[] given =
        [
            .. space.Parameters.Select(parameter =>
                table.Find(parameter.Name) ?? root.Section("parameters").Entries[parameter.Name].Find("start")
            ),
        ];
        if (Array.Find(given, setting => setting is not null) is not { } first)
        {
            return null;
        }

        return [.. space.Parameters.Zip(given, (parameter, setting) =>
            {
                double value =
                    setting is not null ? OptionsBinder.Convert<double>(setting)
                    : parameter.IsFixed ? parameter.Lower
                    : throw first.Error(
                        $"the design to start from has no value for '{parameter.Name}'. Give one for every parameter."
                    );
                return new ParameterSpace([parameter]).Contains([value])
                    ? value
                    : throw setting!.Error(
                        $"must be a{(parameter.IsInteger ? " whole" : "")} number from {Numbers.Exact(parameter.Lower)} to {Numbers.Exact(parameter.Upper)}."
                    );
            })];
    }

    private static Parameter ReadOne(string name, Setting setting, (double Lower, double Upper)? defaults)
    {
        ParameterKeys keys = OptionsBinder.Bind<ParameterKeys>(setting);
        if ((keys.Lower ?? defaults?.Lower, keys.Upper ?? defaults?.Upper) is not (double lower, double upper))
        {
            throw setting.Error(
                $"'{(keys.Lower is null ? "lower" : "upper")}' is missing. Write the range as {{ lower = 0, upper = 1 }}."
            );
        }

        if (lower > upper)
        {
            throw setting.Error($"lower = {Numbers.Exact(lower)} is above upper = {Numbers.Exact(upper)}. Swap them.");
        }

        (lower, upper) = keys.Integer ? (Math.Ceiling(lower), Math.Floor(upper)) : (lower, upper);
        return lower > upper
                ? throw setting.Error(
                    "there is no whole number between lower and upper. Widen the range, or remove integer = true."
                )
            : keys.Integer && Math.Max(-lower, upper) > 1e15
                ? throw setting.Error(
                    "whole numbers are exact only up to 1e15. Narrow the range, or remove integer = true."
                )
            : keys.Scale == Scale.Log && !(lower > 0 && double.IsFinite(upper / lower))
                ? throw setting.Error(
                    "a log scale needs lower above 0, and at most 300 orders of magnitude. Raise lower, or remove scale = \"log\"."
                )
            : new Parameter(name, lower, upper) { Scale = keys.Scale, IsInteger = keys.Integer };
    }
}
