namespace PluginSparse.Host.Formulas;

// Events, and the functions that sum up how a formula scatters.
internal sealed partial class FormulaParser
{
    private const int MaxStatistics = 50;
    private const double RarestLevel = 1e-9;

    private bool _isInStatistic;

    /// <summary>Where statistics are collected; null if the formula may have none. They are numbered after the names.</summary>
    public List<StatisticCall>? Statistics { get; init; }

    /// <summary>The margin of an event, which is below 0 where it occurs. 'and' binds tighter than 'or'.</summary>
    public Formula ParseEvent()
    {
        Formula margin = ParseEither();
        ExpectEnd();
        return margin;
    }

    private Formula ParseEither() => ParseJoined("or", Math.Min, () => ParseJoined("and", Math.Max, ParseComparisons));

    private Formula ParseJoined(string word, Func<double, double, double> join, Func<Formula> parsePart)
    {
        List<Formula> parts = [parsePart()];
        while (_text.TakeWord(word))
        {
            parts.Add(parsePart());
        }

        return parts.Count == 1 ? parts[0] : new Fold(join, [.. parts]);
    }

    // One comparison, or a chain such as 1 < x < 2.
    private Formula ParseComparisons()
    {
        List<Formula> margins = [];
        Formula left = ParseSum();
        while (_text.Peek() is '<' or '>' or '\u2264' or '\u2265')
        {
            char sign = _text.Peek();
            _text.Take($"{sign}");
            bool allowsEqual = sign is '\u2264' or '\u2265' || _text.Take("=");
            bool leftIsLarger = sign is '>' or '\u2265';
            Formula right = ParseSum();
            Formula margin = new Sum([(left, leftIsLarger), (right, !leftIsLarger)]);
            margins.Add(allowsEqual ? new Call(Math.BitDecrement, margin) : margin);
            left = right;
        }

        if (margins.Count == 0)
        {
            throw _text.Error("an event needs <, <=, > or >= here, as in stress > 250");
        }

        return margins.Count == 1 ? margins[0] : new Fold(Math.Max, [.. margins]);
    }

    private Formula ParseStatistic(StatisticKind kind, string name, int start)
    {
        if (_isInStatistic)
        {
            throw _text.Error($"{name} cannot stand inside another statistic", start);
        }

        if (Statistics is null)
        {
            throw _text.Error(
                $"{name} belongs in an objective or a constraint, and needs a parameter with a distribution or scatter",
                start
            );
        }

        int inside = _text.Position;
        _isInStatistic = true;
        Formula argument = kind == StatisticKind.Probability ? ParseEither() : ParseSum();
        string text = _text.Since(inside);
        var call = new StatisticCall(kind, text, argument, kind == StatisticKind.Quantile ? ParseLevel(start) : 0);
        _isInStatistic = false;
        if (!Statistics.Exists(other => other.Text == call.Text))
        {
            Statistics.Add(call);
        }

        if (Statistics.Count > MaxStatistics)
        {
            throw _text.Error($"a study may have at most {MaxStatistics} different statistics", start);
        }

        return Closed(new Variable(names.Length + Statistics.FindIndex(other => other.Text == call.Text)));
    }

    private double ParseLevel(int start)
    {
        Formula? formula = _text.Take(",") ? ParseSum() : null;
        double level = formula is null || formula.Variables().Any() ? double.NaN : formula.Evaluate([]);
        return level is >= RarestLevel and <= 1 - RarestLevel
            ? level
            : throw _text.Error(
                "quantile takes a formula and a number from 1e-9 to 1 - 1e-9, as in quantile(f, 0.95)",
                start
            );
    }
}
