using System.Globalization;
using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Formulas;

/// <summary>Reads formulas by recursive descent. Each error names its column and the cure.</summary>
internal sealed class FormulaParser(Setting setting, string[] names)
{
    private const int MaxLength = 100_000;
    private const int MaxNesting = 200;

    private readonly string _text = OptionsBinder.Convert<string>(setting).Replace('\u2212', '-');
    private int _next;
    private int _depth;

    public Formula ParseFormula()
    {
        Formula formula = ParseSum();
        ExpectEnd();
        return formula;
    }

    /// <summary>The two sides of a constraint, the smaller one first.</summary>
    public (Formula Smaller, Formula Larger, bool IsEquality) ParseConstraint()
    {
        Formula left = ParseSum();
        bool atMost = Take("<=") || Take("\u2264"),
            atLeast = !atMost && (Take(">=") || Take("\u2265"));
        if (!atMost && !atLeast && !Take("=="))
        {
            throw Error("a constraint needs <=, >= or == here");
        }

        Formula right = ParseSum();
        ExpectEnd();
        return atLeast ? (right, left, false) : (left, right, !atMost);
    }

    private char Peek()
    {
        while (_next < _text.Length && char.IsWhiteSpace(_text[_next]))
        {
            _next++;
        }

        return _next < _text.Length ? _text[_next] : '\0';
    }

    private bool Take(string symbol)
    {
        bool found = Peek() == symbol[0] && _text.AsSpan(_next).StartsWith(symbol, StringComparison.Ordinal);
        _next += found ? symbol.Length : 0;
        return found;
    }

    private void ExpectEnd()
    {
        char next = Peek();
        if (_next < _text.Length)
        {
            throw Error(
                next switch
                {
                    ')' => "this ')' closes nothing. Remove it or add a '('",
                    ',' => "a comma belongs only between arguments. Write numbers with a decimal point",
                    '<' or '>' or '=' =>
                        "a comparison cannot stand here. Write each as an entry of its own in subject_to",
                    _ => $"an operator is missing before {Excerpt.Of(_text[_next..])}. Write a product with *",
                }
            );
        }
    }

    private Formula ParseSum()
    {
        if (_text.Length > MaxLength)
        {
            throw Error(
                Invariant(
                    $"the formula is longer than the limit of {MaxLength:N0} characters. Split it into named outputs"
                )
            );
        }

        List<(Formula, bool)> terms = [(ParseProduct(), false)];
        while (Peek() is '+' or '-')
        {
            bool subtracted = _text[_next++] == '-';
            terms.Add((ParseProduct(), subtracted));
        }

        return terms.Count == 1 ? terms[0].Item1 : new Sum([.. terms]);
    }

    private Formula ParseProduct()
    {
        List<(Formula, bool)> factors = [(ParseSigned(), false)];
        while (Peek() is '*' or '/')
        {
            bool divides = _text[_next++] == '/';
            factors.Add((ParseSigned(), divides));
        }

        return factors.Count == 1 ? factors[0].Item1 : new Product([.. factors]);
    }

    // A power binds tighter than the sign on its left, and from the right: -x^2 is -(x^2), and 2^3^2 is 2^9.
    private Formula ParseSigned()
    {
        if (++_depth > MaxNesting)
        {
            throw Error(
                $"the formula is nested deeper than the limit of {MaxNesting} levels. Split it into named outputs"
            );
        }

        Formula formula =
            Take("-") ? new Sum([(ParseSigned(), true)])
            : Take("+") ? ParseSigned()
            : ParseAtom() is var atom && (Take("^") || Take("**")) ? new Power(atom, ParseSigned())
            : atom;
        _depth--;
        return formula;
    }

    private Formula ParseAtom()
    {
        char first = Peek();
        int start = _next;
        if (Take("("))
        {
            return Closed(ParseSum());
        }

        if (char.IsAsciiDigit(first) || first == '.')
        {
            Skip(c => char.IsAsciiDigit(c) || c == '.');
            if (
                _text.AsSpan(_next)
                is ['e' or 'E', >= '0' and <= '9', ..]
                    or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..]
            )
            {
                _next += 2;
                Skip(char.IsAsciiDigit);
            }

            return
                double.TryParse(_text.AsSpan(start.._next), CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value)
                ? new Constant(value)
                : throw Error($"{Excerpt.Of(_text[start.._next])} is not a finite number", start);
        }

        if (Take("`"))
        {
            Skip(c => c != '`');
            return Take("`")
                ? Resolve(_text[(start + 1)..(_next - 1)], start)
                : throw Error("this ` is not closed", start);
        }

        Skip(c => char.IsLetterOrDigit(c) || c == '_');
        string name = _text[start.._next];
        return name.Length == 0
                ? throw Error(
                    $"a number, a name or '(' is missing {(start == _text.Length ? "at the end" : "before " + Excerpt.Of(_text[start..]))}"
                )
            : Take("(") ? ParseCall(name, start)
            : Resolve(name, start);
    }

    private Formula ParseCall(string name, int start)
    {
        if (!Functions.OfOne.ContainsKey(name) && !Functions.OfTwo.ContainsKey(name))
        {
            string advice = names.Contains(name)
                ? "Write a product with *."
                : Spelling.Advice(name, [.. Functions.OfOne.Keys, .. Functions.OfTwo.Keys], "functions");
            throw Error($"{Excerpt.Of(name)} is not a function. {advice}", start);
        }

        List<Formula> arguments = [ParseSum()];
        while (Take(","))
        {
            arguments.Add(ParseSum());
        }

        if (Functions.OfOne.TryGetValue(name, out Func<double, double>? function))
        {
            return arguments.Count == 1
                ? Closed(new Call(function, arguments[0]))
                : throw Error($"{name} takes one argument", start);
        }

        (Func<double, double, double> fold, bool takesMore) = Functions.OfTwo[name];
        return arguments.Count == 2 || takesMore
            ? Closed(new Fold(fold, [.. arguments]))
            : throw Error($"{name} takes two arguments", start);
    }

    private Formula Closed(Formula inner)
    {
        if (Take(")"))
        {
            return inner;
        }

        ExpectEnd();
        throw Error("a ')' is missing");
    }

    private Formula Resolve(string name, int start) =>
        Array.IndexOf(names, name) is int number and >= 0 ? new Variable(number)
        : name.Equals("pi", StringComparison.OrdinalIgnoreCase) ? new Constant(Math.PI)
        : name == "e" ? new Constant(Math.E)
        : names.Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray() is [string only]
            ? new Variable(Array.IndexOf(names, only))
        : throw Error(
            $"{Excerpt.Of(name)} is not a parameter or an output. {Spelling.Advice(name, names, "names")}",
            start
        );

    private void Skip(Func<char, bool> test)
    {
        while (_next < _text.Length && test(_text[_next]))
        {
            _next++;
        }
    }

    private InputException Error(string message, int? column = null) =>
        setting.Error(
            $"column {(column ?? _next) + 1} of {Excerpt.Of(_text)}: {message}{(message[^1] is '.' or '?' ? "" : ".")}"
        );
}
