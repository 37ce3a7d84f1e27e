using System.Globalization;

namespace PluginSparse.Files;

/// <summary>What the cells of a table of runs mean: values of parameters, labels, and the words for a lack.</summary>
internal static class Cells
{
    // A value that went through a spreadsheet or a 32-bit float may miss a step or a bound by this share of itself.
    private const double Rounding = 1e-7;

    private static readonly HashSet<string> s_failureWords = new(StringComparer.OrdinalIgnoreCase)
    {
        "failed",
        "fail",
        "failure",
        "error",
        "crashed",
        "inf",
        "infinity",
        "#NUM!",
        "#DIV/0!",
        "#VALUE!",
    };

    private static readonly HashSet<string> s_missingWords = new(StringComparer.OrdinalIgnoreCase)
    {
        "NaN",
        "NA",
        "N/A",
        "#N/A",
    };

    /// <summary>Whether a cell says that a run went wrong.</summary>
    public static bool SaysFailed(ReadOnlySpan<char> cell) =>
        s_failureWords.GetAlternateLookup<ReadOnlySpan<char>>().Contains(cell.TrimStart("+-"));

    /// <summary>Whether a cell says in a word that there is no value.</summary>
    public static bool SaysMissing(ReadOnlySpan<char> cell) =>
        s_missingWords.GetAlternateLookup<ReadOnlySpan<char>>().Contains(cell.TrimStart("+-"));

    /// <summary>Whether a cell is empty or holds only a mark for that.</summary>
    public static bool IsBlank(ReadOnlySpan<char> cell) =>
        cell is "" or "-" or "\u2013" or "?" or "null" or "NULL" || SaysMissing(cell);

    /// <summary>Writes a parameter's value: its label, or the number.</summary>
    public static void Value(this CsvWriter csv, Parameter parameter, double value)
    {
        if (parameter.HasLabels)
        {
            csv.Text(parameter.Allows(value) ? parameter.Text(value) : "");
        }
        else
        {
            csv.Number(value);
        }
    }

    /// <summary>Writes the value of each parameter.</summary>
    public static void Point(this CsvWriter csv, ParameterSpace space, ReadOnlySpan<double> point)
    {
        for (int j = 0; j < point.Length; j++)
        {
            csv.Value(space.Parameters[j], point[j]);
        }
    }

    /// <summary>A parameter's value in the present row: a number, or the index of a label.</summary>
    /// <exception cref="InputException">The cell holds neither.</exception>
    public static double Value(this CsvReader table, int column, Parameter parameter)
    {
        if (!parameter.HasLabels)
        {
            return table.Number(column);
        }

        int index = LabelIndex(parameter, table.Text(column));
        if (index < 0)
        {
            throw table.Error(
                $"{Excerpt.Of(table.Text(column).ToString())} is not a label of '{parameter.Name}'. "
                    + $"Write one of {Excerpt.List(parameter.Labels)}."
            );
        }

        return index;
    }

    /// <summary>The allowed value that a number misses by rounding alone; or else the number.</summary>
    public static double WithoutRounding(Parameter parameter, double written)
    {
        // Whole numbers do not suffer from rounding, however large they are.
        double nearest = parameter.Nearest(written);
        bool isRounding = !double.IsInteger(written) && Math.Abs(nearest - written) <= Rounding * Math.Abs(written);
        return isRounding ? nearest : written + 0.0;
    }

    /// <summary>The index of the label that a cell names, or -1. Letter case counts only where it tells labels apart.</summary>
    public static int LabelIndex(Parameter parameter, ReadOnlySpan<char> cell)
    {
        IReadOnlyList<string> labels = parameter.Labels;
        for (int k = 0; k < labels.Count; k++)
        {
            if (cell.SequenceEqual(labels[k]))
            {
                return k;
            }
        }

        string text = Label(cell);
        return Only(labels, label => Accents.Composed(label) == text)
            ?? Only(labels, label => Accents.Composed(label).Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? Only(labels, label => IsSameNumber(label, text))
            ?? -1;
    }

    /// <summary>A cell as a label, without the apostrophe that keeps a spreadsheet from taking it for a formula.</summary>
    public static string Label(ReadOnlySpan<char> cell)
    {
        string text = CsvLayout.Cleaned(cell);
        return text is ['\'', '=' or '+' or '-' or '@', ..] ? text[1..] : text;
    }

    private static int? Only(IReadOnlyList<string> labels, Func<string, bool> fits)
    {
        int[] fitting = [.. Enumerable.Range(0, labels.Count).Where(k => fits(labels[k]))];
        return fitting.Length == 1 ? fitting[0] : null;
    }

    // A spreadsheet turns the label 007 into 7.
    private static bool IsSameNumber(string label, string text) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double first)
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double second)
        && first == second;
}
