using PluginSparse.Files;
using PluginSparse.Host.Distributions;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Reads <c>[parameters]</c> and the design to start from.</summary>
internal static class ParameterReader
{
    public const int MaxParameters = RunsSurvey.MaxParameters;

    private const int MaxValues = ColumnSurvey.MaxLabels;
    private const int MaxLabelLength = 200;
    private const double LargestWholeNumber = 1e15;

    // A step below this share of the bounds would drown in their rounding.
    private const double FinestStep = 1e-12;

    /// <summary>The parameters, where their values come from and, if the application adds keys, its record for each.</summary>
    public static (ParameterSpace Space, UncertainInput[] Inputs, ParameterOptions[] Extras) Read(
        Setting table,
        Type? extraType,
        Func<string, string?> hint
    )
    {
        if (table.Entries.Count is 0 or > MaxParameters)
        {
            throw table.Error(
                $"a study needs 1 to {MaxParameters} parameters, and this one has {table.Entries.Count}. "
                    + "Write each below [parameters] as x = { lower = 0, upper = 1 }."
            );
        }

        string[] extraKeys = extraType is null ? [] : [.. OptionsBinder.Keys(extraType)];
        List<Parameter> parameters = [];
        List<UncertainInput> inputs = [];
        List<ParameterOptions> extras = [];
        foreach ((string name, Setting setting) in table.Entries)
        {
            if (!setting.IsTable)
            {
                throw setting.Error(hint(name) ?? HowToWrite(Excerpt.Printable(name)));
            }

            // An application may have given these keys a meaning of its own.
            Setting? HostKey(string key) => extraKeys.Contains(key) ? null : setting.Find(key);
            bool isDrawn = HostKey(UncertainParameters.DistributionKey) is not null;
            IEnumerable<string> ownKeys = OptionsBinder.Keys(
                isDrawn ? typeof(DistributionKeys) : typeof(ParameterKeys)
            );
            setting.Expect([.. ownKeys.Append(UncertainParameters.DistributionKey).Union(extraKeys)], KindHint);
            if (extraType is not null)
            {
                extras.Add((ParameterOptions)OptionsBinder.Bind(extraType, setting));
            }

            (Parameter range, UncertainInput input) = isDrawn
                ? UncertainParameters.Drawn(name, setting)
                : UncertainParameters.Chosen(
                    ReadOne(name, setting, extras.LastOrDefault()?.DefaultBounds()),
                    HostKey(UncertainParameters.ScatterKey)
                );
            parameters.Add(range);
            inputs.Add(input);
        }

        return (new ParameterSpace(parameters), [.. inputs], [.. extras]);
    }

    /// <summary>The design to start from, with the median of what is not chosen; null if the study gives none.</summary>
    public static double[]? ReadStart(Setting root, IReadOnlyList<UncertainInput> inputs)
    {
        var space = new ParameterSpace(inputs.Select(input => input.Chosen).OfType<Parameter>());
        Setting table = root.Section("start");
        table.Expect([.. space.Parameters.Select(parameter => parameter.Name)]);
        Setting? Given(Parameter parameter) =>
            table.Find(parameter.Name) ?? root.Section("parameters").Entries[parameter.Name].Find("start");

        if (space.Parameters.Select(Given).OfType<Setting>().FirstOrDefault() is not { } first)
        {
            return null;
        }

        if (space.Free.FirstOrDefault(parameter => Given(parameter) is null) is { } lacking)
        {
            throw first.Error(
                $"the design to start from has no value for '{lacking.Name}'. Give one for every parameter."
            );
        }

        double Value(Parameter parameter) =>
            Given(parameter) is { } given ? ReadValue(given, parameter) : parameter.Lower;
        return
        [
            .. inputs.Select(input => input.Chosen is { } chosen ? Value(chosen) : input.Distribution!.FromStandard(0)),
        ];
    }

    /// <summary>One of a parameter's allowed values, as a study writes it.</summary>
    public static double ReadValue(Setting setting, Parameter parameter)
    {
        double value = parameter.HasLabels
            ? Cells.LabelIndex(parameter, LabelText(setting))
            : Cells.WithoutRounding(parameter, OptionsBinder.Convert<double>(setting));
        if (!parameter.Allows(value))
        {
            throw setting.Error($"must be {Allowed(parameter)}.");
        }

        return value;
    }

    /// <summary>What a parameter allows, such as "a whole number from 1 to 5".</summary>
    public static string Allowed(Parameter parameter)
    {
        if (parameter.HasLabels || parameter.Values.Count > 0)
        {
            return "one of " + Excerpt.List([.. parameter.AllowedValues().Select(parameter.Text)]);
        }

        string kind = parameter.IsInteger ? "a whole number" : "a number";
        string steps = parameter.Step > 0 ? $" in steps of {Numbers.Exact(parameter.Step)}" : "";
        return $"{kind} from {Numbers.Exact(parameter.Lower)} to {Numbers.Exact(parameter.Upper)}{steps}";
    }

    // For a key of the other kind of parameter.
    private static string? KindHint(string key)
    {
        if (OptionsBinder.Keys(typeof(ParameterKeys)).Contains(key))
        {
            return "It is for a parameter that is chosen. Remove it, or the distribution.";
        }

        return OptionsBinder.Keys(typeof(DistributionKeys)).Contains(key)
            ? "It belongs to a distribution. Add one, such as distribution = \"normal\"."
            : null;
    }

    private static string HowToWrite(string name) =>
        $"write its range as {name} = {{ lower = 0, upper = 1 }}, or its choices as {name} = {{ values = [1, 2, 5] }}; "
        + "equal bounds hold it fixed.";

    private static Parameter ReadOne(string name, Setting setting, (double Lower, double Upper)? defaults)
    {
        ParameterKeys keys = OptionsBinder.Bind<ParameterKeys>(setting);
        Parameter parameter = keys.Values is null ? ReadRange(name, setting, keys, defaults) : ReadList(name, setting);
        bool fitsLogScale = parameter.Lower > 0 && double.IsFinite(parameter.Upper / parameter.Lower);
        if (keys.Scale == Scale.Log && !fitsLogScale)
        {
            throw setting.Error(
                parameter.HasLabels
                    ? "labels have no order, and so no scale. Remove scale = \"log\"."
                    : "a log scale needs lower above 0, and at most 300 orders of magnitude. "
                        + "Raise lower, or remove scale = \"log\"."
            );
        }

        return parameter with
        {
            Scale = keys.Scale,
        };
    }

    private static Parameter ReadRange(
        string name,
        Setting setting,
        ParameterKeys keys,
        (double Lower, double Upper)? defaults
    )
    {
        if ((keys.Lower ?? defaults?.Lower, keys.Upper ?? defaults?.Upper) is not (double lower, double upper))
        {
            string missing = keys.Lower is null ? "lower" : "upper";
            throw setting.Error($"'{missing}' is missing. Write the range as {{ lower = 0, upper = 1 }}.");
        }

        if (lower > upper)
        {
            throw setting.Error($"lower = {Numbers.Exact(lower)} is above upper = {Numbers.Exact(upper)}. Swap them.");
        }

        var parameter = new Parameter(name, lower, upper);
        if (keys.Integer)
        {
            parameter = InWholeNumbers(parameter, setting);
        }

        return keys.Step is double step ? InSteps(parameter, step, setting.Find("step")!) : parameter;
    }

    private static Parameter InWholeNumbers(Parameter range, Setting setting)
    {
        double lower = Math.Ceiling(range.Lower);
        double upper = Math.Floor(range.Upper);
        if (lower > upper)
        {
            throw setting.Error(
                "there is no whole number between lower and upper. Widen the range, or remove integer = true."
            );
        }

        if (Math.Max(-lower, upper) > LargestWholeNumber)
        {
            throw setting.Error("whole numbers are exact only up to 1e15. Narrow the range, or remove integer = true.");
        }

        return new Parameter(range.Name, lower, upper) { IsInteger = true };
    }

    private static Parameter InSteps(Parameter range, double step, Setting setting)
    {
        if (step <= 0)
        {
            throw setting.Error("must be above 0. Remove it to allow every number in the range.");
        }

        if (step < FinestStep * Math.Max(-range.Lower, range.Upper))
        {
            throw setting.Error("is below 1e-12 of the bounds, which is lost in rounding. Raise it, or remove it.");
        }

        if (range.IsInteger && !double.IsInteger(step))
        {
            throw setting.Error("must be a whole number, as integer = true. Remove one of the two.");
        }

        Parameter stepped = range with { Step = step };
        if (stepped.AllowedCount == 1 && !range.IsFixed)
        {
            throw setting.Error("is larger than the whole range, so only lower could be set. Make it smaller.");
        }

        // The range ends on the last step, so that the edge of the unit cube is a value that can be set.
        return stepped with
        {
            Upper = stepped.AllowedValue(stepped.AllowedCount - 1),
        };
    }

    private static Parameter ReadList(string name, Setting setting)
    {
        foreach (string key in (string[])["lower", "upper", "step", "integer"])
        {
            if (setting.Find(key) is { } needless)
            {
                throw needless.Error("'values' already lists all that is allowed. Remove one of the two keys.");
            }
        }

        Setting list = setting.Find("values")!;
        List<Setting> items = list.Value as List<Setting> ?? [list];
        if (items.Count is 0 or > MaxValues)
        {
            throw list.Error(
                Invariant($"must list 1 to {MaxValues:N0} numbers or labels, such as [\"air\", \"oil\"].")
            );
        }

        string[] texts = [.. items.Select(LabelText)];
        if (texts.CountBy(Accents.Composed).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
        {
            throw list.Error($"{Excerpt.Of(repeated)} is listed twice. Remove one of them.");
        }

        if (items.Exists(item => item.Value is string or bool))
        {
            return Parameter.OfLabels(name, texts);
        }

        Parameter numbers = Parameter.OfValues(name, items.Select(OptionsBinder.Convert<double>));
        if (Math.Max(-numbers.Lower, numbers.Upper) > 1e300)
        {
            throw list.Error("must be numbers from -1e300 to 1e300.");
        }

        return numbers;
    }

    private static string LabelText(Setting setting)
    {
        if (setting.Value is bool flag)
        {
            return flag ? "true" : "false";
        }

        string text = OptionsBinder.Convert<string>(setting);
        bool isPlain =
            text == text.Trim() && text == Excerpt.Printable(text) && !text.AsSpan().ContainsAny('\n', '\uFFFE');
        if (text.Length is 0 or > MaxLabelLength || !isPlain)
        {
            throw setting.Error(
                $"the label {Excerpt.Of(text)} needs 1 to {MaxLabelLength} characters, "
                    + "without control characters or spaces at its ends."
            );
        }

        return text;
    }
}
