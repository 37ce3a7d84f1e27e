namespace PluginSparse.Host.Formulas;

/// <summary>A parsed formula over numbered variables. Sums and products are flat, so its depth is that of its brackets.</summary>
internal abstract record Formula
{
    public virtual IEnumerable<Formula> Parts => [];

    public abstract double Evaluate(double[] variables);

    /// <summary>The numbers of the variables that it mentions.</summary>
    public IEnumerable<int> Variables() =>
        this is Variable variable ? [variable.Number] : Parts.SelectMany(part => part.Variables());
}

internal sealed record Constant(double Value) : Formula
{
    public override double Evaluate(double[] variables) => Value;
}

internal sealed record Variable(int Number) : Formula
{
    public override double Evaluate(double[] variables) => variables[Number];
}

internal sealed record Sum((Formula Term, bool Subtracted)[] Terms) : Formula
{
    public override IEnumerable<Formula> Parts => Terms.Select(term => term.Term);

    public override double Evaluate(double[] variables)
    {
        double sum = 0;
        foreach ((Formula term, bool subtracted) in Terms)
        {
            sum += subtracted ? -term.Evaluate(variables) : term.Evaluate(variables);
        }

        return sum;
    }
}

internal sealed record Product((Formula Factor, bool Divides)[] Factors) : Formula
{
    public override IEnumerable<Formula> Parts => Factors.Select(factor => factor.Factor);

    public override double Evaluate(double[] variables)
    {
        double product = 1;
        foreach ((Formula factor, bool divides) in Factors)
        {
            product = divides ? product / factor.Evaluate(variables) : product * factor.Evaluate(variables);
        }

        return product;
    }
}

internal sealed record Power(Formula Base, Formula Exponent) : Formula
{
    public override IEnumerable<Formula> Parts => [Base, Exponent];

    public override double Evaluate(double[] variables)
    {
        double x = Base.Evaluate(variables);
        double exponent = Exponent.Evaluate(variables);
        return exponent == 2 ? x * x : Math.Pow(x, exponent);
    }
}

internal sealed record Call(Func<double, double> Function, Formula Argument) : Formula
{
    public override IEnumerable<Formula> Parts => [Argument];

    public override double Evaluate(double[] variables) => Function(Argument.Evaluate(variables));
}

/// <summary>A function of two arguments, applied from the left to two or more.</summary>
internal sealed record Fold(Func<double, double, double> Function, Formula[] Arguments) : Formula
{
    public override IEnumerable<Formula> Parts => Arguments;

    public override double Evaluate(double[] variables)
    {
        double value = Arguments[0].Evaluate(variables);
        for (int k = 1; k < Arguments.Length; k++)
        {
            value = Function(value, Arguments[k].Evaluate(variables));
        }

        return value;
    }
}
