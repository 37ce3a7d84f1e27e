using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Distributions;

/// <summary>Reads the distribution of one parameter, and refuses one that cannot exist.</summary>
internal sealed class DistributionReader
{
    // Beyond these, the special functions of gamma, beta and weibull lose their digits.
    private const double LeastShape = 0.05;
    private const double GreatestShape = 1e6;

    // Bounds that keep less than this of a distribution are taken for a slip.
    private const double LeastKept = 1e-12;

    private readonly Setting _setting;
    private readonly DistributionKeys _keys;
    private readonly HashSet<string> _read = ["distribution", "lower", "upper"];

    private DistributionReader(Setting setting)
    {
        _setting = setting;
        setting.Expect([.. OptionsBinder.Keys(typeof(DistributionKeys))]);
        _keys = OptionsBinder.Bind<DistributionKeys>(setting);
    }

    private string Name => OptionsBinder.EnumName(_keys.Distribution!);

    private string Usage =>
        _keys.Distribution switch
        {
            DistributionKind.Uniform => "lower and upper",
            DistributionKind.Triangular => "lower, mode and upper",
            DistributionKind.Beta => "mean and sd, or else alpha and beta",
            DistributionKind.Gamma or DistributionKind.Weibull => "mean and sd, or else shape and scale",
            DistributionKind.Exponential => "mean, or else rate",
            _ => "mean and sd",
        };

    public static Distribution Read(Setting setting) => new DistributionReader(setting).Read();

    // The ratio of a Weibull distribution's standard deviation to its mean.
    private static double WeibullVariation(double shape)
    {
        double logRatio = SpecialFunctions.GammaLn(1 + (2 / shape)) - (2 * SpecialFunctions.GammaLn(1 + (1 / shape)));
        return Math.Sqrt(SpecialFunctions.Expm1(logRatio));
    }

    private Distribution Read()
    {
        if (_keys.Lower >= _keys.Upper)
        {
            throw _setting.Error("lower must be below upper. Swap them, or remove the distribution to hold it fixed.");
        }

        Law law = ReadLaw();
        foreach (string key in OptionsBinder.Keys(typeof(DistributionKeys)).Except(_read))
        {
            if (_setting.Find(key) is { } needless)
            {
                throw needless.Error($"the distribution '{Name}' takes {Usage}. Remove this key.");
            }
        }

        var distribution = new Distribution(
            law,
            _keys.Lower ?? double.NegativeInfinity,
            _keys.Upper ?? double.PositiveInfinity
        );
        if (!(distribution.Kept >= LeastKept))
        {
            throw _setting.Error("lower and upper leave next to nothing of this distribution. Check their units.");
        }

        return distribution;
    }

    private Law ReadLaw() =>
        _keys.Distribution switch
        {
            DistributionKind.Normal => Law.OfNormal(Number("mean"), Positive("sd")),
            DistributionKind.Lognormal => Law.OfLogNormal(Positive("mean"), Positive("sd")),
            DistributionKind.Gumbel => Law.OfGumbel(Number("mean"), Positive("sd")),
            DistributionKind.Uniform => Law.OfUniform(Number("lower"), Number("upper")),
            DistributionKind.Triangular => ReadTriangular(),
            DistributionKind.Beta => ReadBeta(),
            DistributionKind.Gamma => ReadGamma(),
            DistributionKind.Weibull => ReadWeibull(),
            _ => Law.OfWeibull(shape: 1, _keys.Rate is null ? Positive("mean") : 1 / Positive("rate")),
        };

    private Law ReadTriangular()
    {
        double lower = Number("lower");
        double mode = Number("mode");
        double upper = Number("upper");
        if (mode < lower || mode > upper)
        {
            throw _setting.Section("mode").Error("must lie from lower to upper.");
        }

        return Law.OfTriangular(lower, mode, upper);
    }

    private Law ReadBeta()
    {
        double lower = _keys.Lower ?? 0;
        double upper = _keys.Upper ?? 1;
        if (lower >= upper)
        {
            throw _setting.Error("beta lies from 0 to 1 unless told otherwise. Give both lower and upper.");
        }

        if ((_keys.Alpha ?? _keys.Beta) is not null)
        {
            return Law.OfBeta(Shape("alpha"), Shape("beta"), lower, upper);
        }

        double mean = Number("mean");
        string range = $"from {Numbers.Exact(lower)} to {Numbers.Exact(upper)}";
        if (mean <= lower || mean >= upper)
        {
            throw _setting.Section("mean").Error($"must lie inside the range {range}. Set that with lower and upper.");
        }

        double widest = Math.Sqrt((mean - lower) * (upper - mean));
        double sum = Math.Pow(widest / Positive("sd"), 2) - 1;
        if (sum <= 0)
        {
            throw _setting
                .Section("sd")
                .Error($"must be below {Numbers.Rounded(widest)}: no value {range} with this mean scatters more.");
        }

        double share = (mean - lower) / (upper - lower);
        return Law.OfBeta(Implied(sum * share), Implied(sum * (1 - share)), lower, upper);
    }

    private Law ReadGamma()
    {
        if ((_keys.Shape ?? _keys.Scale) is not null)
        {
            return Law.OfGamma(Shape("shape"), Positive("scale"));
        }

        double mean = Positive("mean");
        double shape = Implied(Math.Pow(mean / Positive("sd"), 2));
        return Law.OfGamma(shape, mean / shape);
    }

    private Law ReadWeibull()
    {
        if ((_keys.Shape ?? _keys.Scale) is not null)
        {
            return Law.OfWeibull(Shape("shape"), Positive("scale"));
        }

        double mean = Positive("mean");
        double variation = Positive("sd") / mean;
        double Excess(double logShape) => Math.Log(WeibullVariation(Math.Exp(logShape)) / variation);
        bool isFound = Brent.TryFindRoot(
            Excess,
            Math.Log(LeastShape),
            Math.Log(GreatestShape),
            accuracy: 1e-9,
            maxIterations: 200,
            out double root
        );
        double shape = Implied(isFound ? Math.Exp(root) : double.NaN);
        return Law.OfWeibull(shape, mean / SpecialFunctions.Gamma(1 + (1 / shape)));
    }

    private double Number(string key)
    {
        _read.Add(key);
        return _setting.Find(key) is { } given
            ? OptionsBinder.Convert<double>(given)
            : throw _setting.Error($"'{key}' is missing. The distribution '{Name}' takes {Usage}.");
    }

    private double Positive(string key)
    {
        double value = Number(key);
        if (value <= 0)
        {
            string cure = key == "sd" ? " For a value that is certain, give equal lower and upper alone." : "";
            throw _setting
                .Section(key)
                .Error($"must be above 0 for the distribution '{Name}', but is {Numbers.Exact(value)}.{cure}");
        }

        return value;
    }

    private double Shape(string key)
    {
        double shape = Number(key);
        return shape is >= LeastShape and <= GreatestShape
            ? shape
            : throw _setting.Section(key).Error(Invariant($"must be from {LeastShape} to {GreatestShape:0}."));
    }

    private double Implied(double shape) =>
        shape is >= LeastShape and <= GreatestShape
            ? shape
            : throw _setting.Error(
                Invariant($"this mean and sd need a shape outside {LeastShape} to {GreatestShape:0}. ")
                    + "Check them, or choose normal or lognormal."
            );
}
