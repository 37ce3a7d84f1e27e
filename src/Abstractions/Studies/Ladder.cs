using System.Globalization;

namespace PluginSparse;

/// <summary>The numbers from a lower bound in equal steps, as one writes them: 0.3, not 0.30000000000000004.</summary>
internal readonly record struct Ladder(double Lower, double Upper, double Step)
{
    // Up to this size, sums of whole numbers are exact.
    private const double LargestWhole = 1e15;
    private const double Rounding = 1e-14;

    // A double has nearly 16 digits, and the arithmetic of a rung spoils the last one or two.
    private const int SoundDigits = 14;

    // Powers of ten up to this one are exact doubles, so that scaling by them rounds only once.
    private const int LargestExactPower = 22;

    public long Count
    {
        get
        {
            double steps = Math.Round((Upper - Lower) / Step);
            bool overshoots = Lower + (steps * Step) > Upper + Dust;
            return (long)steps + (overshoots ? 0 : 1);
        }
    }

    private double Size => Math.Max(Math.Abs(Lower), Math.Abs(Upper));

    private bool IsWhole => double.IsInteger(Lower) && double.IsInteger(Step) && Size <= LargestWhole;

    // Numbers that are closer than this differ only by rounding.
    private double Dust => IsWhole && double.IsInteger(Upper) ? 0 : Size * Rounding;

    public long NearestRung(double value) => (long)Math.Clamp(Math.Floor(((value - Lower) / Step) + 0.5), 0, Count - 1);

    public double Rung(long index)
    {
        double value = Lower + (index * Step);
        if (index == 0 || IsWhole)
        {
            return value + 0.0;
        }

        return (value >= Upper - Dust ? Upper : WithoutDust(value)) + 0.0;
    }

    private double WithoutDust(double value)
    {
        int decimals = SoundDigits - 1 - (int)Math.Floor(Math.Log10(Size));
        double digits = Math.Round(value * Math.Pow(10, decimals / 2) * Math.Pow(10, decimals - (decimals / 2)));
        if (decimals is >= 0 and <= LargestExactPower)
        {
            return digits / Math.Pow(10, decimals);
        }

        return double.Parse(Invariant($"{digits:F0}e{-decimals}"), CultureInfo.InvariantCulture);
    }
}
