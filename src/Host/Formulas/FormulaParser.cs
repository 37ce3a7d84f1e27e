using System.Globalization;
using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Formulas;

/// <summary>Reads formulas by recursive descent. Each error names its column and the cure.</summary>
/// <param name="setting">The formula.</param>
/// <param name="names">The variables by their numbers.</param>
/// <param name="parameters">What the first of them stand for.</param>
internal sealed partial class FormulaParser(
    Setting setting,
    string[] names,
    IReadOnlyList<Parameter>? parameters = null
)
{
    private const int MaxLength = 100_000;
    private const int MaxNesting = 200;
    private const string SplitIt = "Split it into named outputs";

    private readonly FormulaText _text = new(setting);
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
        if (_text.Take("<=") || _text.Take("\u2264"))
        {
            return (left, ParseFormula(), false);
        }

        if (_text.Take(">=") || _text.Take("\u2265"))
        {
            return (ParseFormula(), left, false);
        }

        if (_text.Take("=="))
        {
            return (left, ParseFormula(), true);
        }

        throw _text.Error("a constraint needs <=, >= or == here");
    }

    private void ExpectEnd()
    {
        char next = _text.Peek();
        if (_text.IsAtEnd)
        {
            return;
        }

        string fault = next switch
        {
            ')' => "this ')' closes nothing. Remove it or add a '('",
            ',' => "a comma belongs only between arguments. Write numbers with a decimal point",
            '<' or '>' or '=' => "a comparison cannot stand here. Write each as an entry of its own in subject_to",
            _ => $"an operator is missing before {Excerpt.Of(_text.Rest.ToString())}. Write a product with *",
        };
        throw _text.Error(fault);
    }

    private Formula ParseSum()
    {
        if (_text.Length > MaxLength)
        {
            throw _text.Error(
                Invariant($"the formula is longer than the limit of {MaxLength:N0} characters. {SplitIt}")
            );
        }

        (Formula Term, bool Subtracted)[] terms = ParseChain("+", "-", ParseProduct);
        return terms.Length == 1 ? terms[0].Term : new Sum(terms);
    }

    private Formula ParseProduct()
    {
        (Formula Factor, bool Divides)[] factors = ParseChain("*", "/", ParseSigned);
        return factors.Length == 1 ? factors[0].Factor : new Product(factors);
    }

    // Operands that are joined by an operator or its inverse.
    private (Formula Operand, bool IsInverse)[] ParseChain(string plain, string inverse, Func<Formula> parseOperand)
    {
        List<(Formula, bool)> operands = [(parseOperand(), false)];
        while (true)
        {
            bool isInverse = _text.Take(inverse);
            if (!isInverse && !_text.Take(plain))
            {
                return [.. operands];
            }

            operands.Add((parseOperand(), isInverse));
        }
    }

    private Formula ParseSigned()
    {
        _depth++;
        if (_depth > MaxNesting)
        {
            throw _text.Error($"the formula is nested deeper than the limit of {MaxNesting} levels. {SplitIt}");
        }

        Formula formula = _text.Take("-") ? new Sum([(ParseSigned(), true)]) : ParsePower();
        _depth--;
        return formula;
    }

    // A power binds tighter than the sign on its left, and from the right: -x^2 is -(x^2), and 2^3^2 is 2^9.
    private Formula ParsePower()
    {
        if (_text.Take("+"))
        {
            return ParseSigned();
        }

        Formula atom = ParseAtom();
        bool hasExponent = _text.Take("^") || _text.Take("**");
        return hasExponent ? new Power(atom, ParseSigned()) : atom;
    }

    private Formula ParseAtom()
    {
        char first = _text.Peek();
        int start = _text.Position;
        if (_text.Take("("))
        {
            return Closed(ParseSum());
        }

        if (char.IsAsciiDigit(first) || first == '.')
        {
            return ParseNumber(start);
        }

        if (_text.Take("`"))
        {
            return ParseQuotedName(start);
        }

        string name = _text.TakeWhile(c => char.IsLetterOrDigit(c) || c == '_');
        if (name.Length == 0)
        {
            string place = _text.IsAtEnd ? "at the end" : $"before {Excerpt.Of(_text.Rest.ToString())}";
            throw _text.Error($"a number, a name or '(' is missing {place}");
        }

        return _text.Take("(") ? ParseCall(name, start) : Resolve(name, start);
    }

    private Constant ParseNumber(int start)
    {
        string number = _text.TakeNumber();
        if (!double.TryParse(number, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
        {
            throw _text.Error($"{Excerpt.Of(number)} is not a finite number", start);
        }

        return new Constant(value);
    }

    private Formula ParseQuotedName(int start)
    {
        string name = _text.TakeWhile(c => c != '`');
        if (!_text.Take("`"))
        {
            throw _text.Error("this ` is not closed", start);
        }

        return Resolve(name, start);
    }

    private Formula ParseCall(string name, int start)
    {
        if (Functions.OfOne.TryGetValue(name, out Func<double, double>? function))
        {
            Formula[] arguments = ParseArguments();
            if (arguments.Length != 1)
            {
                throw _text.Error($"{name} takes one argument", start);
            }

            return Closed(new Call(function, arguments[0]));
        }

        if (Functions.OfTwo.TryGetValue(name, out var binary))
        {
            Formula[] arguments = ParseArguments();
            if (arguments.Length != 2 && !binary.TakesMore)
            {
                throw _text.Error($"{name} takes two arguments", start);
            }

            return Closed(new Fold(binary.Function, arguments));
        }

        if (Functions.OfScatter.TryGetValue(name, out StatisticKind kind))
        {
            return ParseStatistic(kind, name, start);
        }

        string[] functions = [.. Functions.OfOne.Keys, .. Functions.OfTwo.Keys, .. Functions.OfScatter.Keys];
        string advice = names.Contains(name)
            ? "Write a product with *."
            : Spelling.Advice(name, functions, "functions");
        throw _text.Error($"{Excerpt.Of(name)} is not a function. {advice}", start);
    }

    private Formula[] ParseArguments()
    {
        List<Formula> arguments = [ParseSum()];
        while (_text.Take(","))
        {
            arguments.Add(ParseSum());
        }

        return [.. arguments];
    }

    private Formula Closed(Formula inner)
    {
        if (_text.Take(")"))
        {
            return inner;
        }

        ExpectEnd();
        throw _text.Error("a ')' is missing");
    }

    // A label is no number. All that a formula can do with one is to ask which it is, and get 1 for yes and 0 for no.
    private Formula Mention(int variable, int start)
    {
        if (parameters?.ElementAtOrDefault(variable) is not { HasLabels: true } parameter)
        {
            return new Variable(variable);
        }

        bool asksIfSame = _text.Take("==");
        bool isCompared = asksIfSame || _text.Take("!=");
        char quote = _text.Peek();
        if (!isCompared || quote is not ('\'' or '"'))
        {
            throw _text.Error(
                $"'{parameter.Name}' has labels, which are not numbers. "
                    + $"Write ({parameter.Name} == '{parameter.Labels[0]}'), which is 1 if so and else 0",
                start
            );
        }

        int index = ParseLabel(parameter, quote);
        return new Call(value => (value == index) == asksIfSame ? 1 : 0, new Variable(variable));
    }

    private int ParseLabel(Parameter parameter, char quote)
    {
        int start = _text.Position;
        _text.Take($"{quote}");
        string label = _text.TakeWhile(c => c != quote);
        if (!_text.Take($"{quote}"))
        {
            throw _text.Error($"this {quote} is not closed", start);
        }

        int index = Cells.LabelIndex(parameter, label);
        if (index < 0)
        {
            string advice = Spelling.Advice(label, parameter.Labels, "labels");
            throw _text.Error($"{Excerpt.Of(label)} is not a label of '{parameter.Name}'. {advice}", start);
        }

        return index;
    }

    // The user's own names come before the constants, and those before a name in other letter case.
    private Formula Resolve(string name, int start)
    {
        if (names.Contains(name))
        {
            return Mention(Array.IndexOf(names, name), start);
        }

        if (name.Equals("pi", StringComparison.OrdinalIgnoreCase))
        {
            return new Constant(Math.PI);
        }

        if (name == "e")
        {
            return new Constant(Math.E);
        }

        string[] alike = Array.FindAll(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (alike.Length == 1)
        {
            return Mention(Array.IndexOf(names, alike[0]), start);
        }

        string advice = Spelling.Advice(name, names, "names");
        throw _text.Error($"{Excerpt.Of(name)} is not a parameter or an output. {advice}", start);
    }
}
