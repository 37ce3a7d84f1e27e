using PluginSparse.Host.Formulas;

namespace PluginSparse.Host.Studies;

/// <summary>A term whose square, with those of its fellows, adds up to an objective.</summary>
internal sealed record Residual(double Weight, Formula Base)
{
    public double Evaluate(double[] values) => Weight * Base.Evaluate(values);
}

/// <summary>Recognizes a sum of positively weighted squares, whose terms a search can model one by one.</summary>
internal static class SumOfSquares
{
    /// <summary>The residuals of such a formula; none for any other.</summary>
    public static Residual[] Residuals(Formula formula, StudyVariables variables) => Of(formula, 1, variables) ?? [];

    // Named outputs are looked into one level deep: nested ones could multiply the terms beyond all bounds.
    private static Residual[]? Of(Formula formula, double weight, StudyVariables? toExpand) =>
        formula switch
        {
            Power { Exponent: Constant { Value: 2 } } square when weight > 0 =>
            [
                new Residual(Math.Sqrt(weight), square.Base),
            ],
            Constant { Value: >= 0 } constant when weight > 0 =>
            [
                new Residual(Math.Sqrt(weight * constant.Value), new Constant(1)),
            ],
            Variable named when toExpand?.Definition(named.Number) is { } definition => Of(definition, weight, null),
            Sum sum => OfSum(sum, weight, toExpand),
            Product product => OfMultiple(product, weight, toExpand),
            _ => null,
        };

    private static Residual[]? OfSum(Sum sum, double weight, StudyVariables? toExpand)
    {
        List<Residual> residuals = [];
        foreach ((Formula term, bool isSubtracted) in sum.Terms)
        {
            if (isSubtracted || Of(term, weight, toExpand) is not { } own)
            {
                return null;
            }

            residuals.AddRange(own);
        }

        return [.. residuals];
    }

    // A product counts if all of its factors but one are numbers.
    private static Residual[]? OfMultiple(Product product, double weight, StudyVariables? toExpand)
    {
        var byVarying = product.Factors.ToLookup(factor => factor.Factor.Variables().Any());
        if (byVarying[true].ToArray() is not [{ Divides: false } only])
        {
            return null;
        }

        double multiple = new Product([.. byVarying[false]]).Evaluate([]);
        return Of(only.Factor, weight * multiple, toExpand);
    }
}
