using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Fixtures;

/// <summary>A surrogate with everything that a blend can hold, over a plain, a log and a labelled parameter.</summary>
internal static class MixedSurrogate
{
    public static Surrogate Create(string first = "x", string second = "y")
    {
        var random = new Random(3);
        double[][] runs =
        [
            .. random.SpreadPoints(3).Take(15).Select(x => (double[])[x[0], x[1], Math.Floor(3 * x[2]) / 2]),
        ];
        BlendMember Member(KernelShape shape, bool isRadial, Correlation? detail = null)
        {
            KernelAxis[] axes = [new(0.4, 0.9, Warp: -1.5), new(0.7, 0.6), new(1.3, 0.5, Labels: 3)];
            var correlation = new Correlation(shape, isRadial, axes)
            {
                Detail = detail,
                DetailShare = detail is null ? 0 : 0.3,
            };
            double[] coefficients = Array.ConvertAll(runs, _ => random.NextDouble() - 0.5);
            var kernel = new KernelSum(correlation, runs, coefficients, [.. runs.Select(_ => 1e-6)], 0.2, 1.7);
            return new BlendMember(kernel) { Weight = 0.2, Scale = new OutputScale(1, 2, isRadial ? 0.3 : 0) };
        }

        var rough = new Correlation(KernelShape.Exponential, true, [new(0.1), new(0.2, Warp: 2), new(1, Labels: 3)]);
        Interpolant spline = new SplineCopy(new Blend([new([Member(KernelShape.Gaussian, false)])]), 40).Make(3, ["z"]);
        KernelShape[] shapes = Enum.GetValues<KernelShape>();
        BlendMember ofSpline = new(new SplinePredictor(spline)) { Weight = 0.2, Deviation = 0.05 };
        var blend = new Blend([
            new BlendOutput([.. shapes.Select(shape => Member(shape, false)), ofSpline]) { Spread = 1.2 },
            new BlendOutput([
                .. shapes.Select(shape => Member(shape, true)),
                Member(KernelShape.Matern52, false, rough),
            ]),
        ]);
        var space = new ParameterSpace([
            new Parameter(first, 2, 6),
            new Parameter("held", 7, 7),
            new Parameter(second, 1e-3, 10) { Scale = Scale.Log },
            Parameter.OfLabels("metal", ["tin", "\"red\" brass", "zinc"]),
        ]);
        return Surrogate.Of(space, new FittedSurrogate("auto", blend, ["f", "__proto__"]) { Runs = runs.Length });
    }
}
