namespace PluginSparse.Host.Formulas;

/// <summary>The functions that formulas may call.</summary>
internal static class Functions
{
    public static Dictionary<string, Func<double, double>> OfOne { get; } =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["sqrt"] = Math.Sqrt,
            ["cbrt"] = Math.Cbrt,
            ["exp"] = Math.Exp,
            ["log"] = Math.Log,
            ["ln"] = Math.Log,
            ["log10"] = Math.Log10,
            ["log2"] = Math.Log2,
            ["sin"] = Math.Sin,
            ["cos"] = Math.Cos,
            ["tan"] = Math.Tan,
            ["asin"] = Math.Asin,
            ["acos"] = Math.Acos,
            ["atan"] = Math.Atan,
            ["sinh"] = Math.Sinh,
            ["cosh"] = Math.Cosh,
            ["tanh"] = Math.Tanh,
            ["asinh"] = Math.Asinh,
            ["acosh"] = Math.Acosh,
            ["atanh"] = Math.Atanh,
            ["erf"] = x => MathNet.Numerics.SpecialFunctions.Erf(x),
            ["abs"] = Math.Abs,
            ["floor"] = Math.Floor,
            ["ceil"] = Math.Ceiling,
            ["round"] = x => Math.Round(x, MidpointRounding.AwayFromZero),
            ["sign"] = x => double.IsNaN(x) ? x : Math.Sign(x),
            ["step"] = Step,
        };

    public static Dictionary<string, (Func<double, double, double> Function, bool TakesMore)> OfTwo { get; } =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["min"] = (Math.Min, true),
            ["max"] = (Math.Max, true),
            ["hypot"] = (double.Hypot, true),
            ["pow"] = (Math.Pow, false),
            ["atan2"] = (Math.Atan2, false),
            ["mod"] = ((a, b) => a - (b * Math.Floor(a / b)), false),
        };

    public static Dictionary<string, StatisticKind> OfScatter { get; } =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["mean"] = StatisticKind.Mean,
            ["sd"] = StatisticKind.Sd,
            ["quantile"] = StatisticKind.Quantile,
            ["probability"] = StatisticKind.Probability,
        };

    private static double Step(double x)
    {
        if (double.IsNaN(x))
        {
            return x;
        }

        return x >= 0 ? 1 : 0;
    }
}
