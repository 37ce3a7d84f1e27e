using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// Mends what cells of finite size lose. A few steps of density-based optimization start from the projected lattice, so
/// stubs vanish, bars that just miss each other meet, and widths follow the real forces. The method is SIMP with a
/// smoothed step after the filter and the optimality criterion. For a least width of the bars, the stiffness is that of
/// the eroded lattice, in which thinner bars carry nothing (Wang, Lazarov and Sigmund, 2011).
/// </summary>
internal sealed class Reshaping(Blueprint blueprint, Pixels pixels, double[] start)
{
    private static readonly Stage[] s_mending =
    [
        new(Sharpness: 2, Power: 2, Erosion: 0.4, Move: 0.25, Steps: 6),
        new(Sharpness: 4, Power: 3, Erosion: 0.7, Move: 0.25, Steps: 6),
        new(Sharpness: 8, Power: 3, Erosion: 1, Move: 0.2, Steps: 5),
        new(Sharpness: 16, Power: 3, Erosion: 1, Move: 0.08, Steps: 4),
    ];

    // From shades of grey, bars have to form first.
    private static readonly Stage[] s_forming =
    [
        new(Sharpness: 1, Power: 1.5, Erosion: 0, Move: 0.25, Steps: 8),
        new(Sharpness: 1, Power: 2.5, Erosion: 0.2, Move: 0.25, Steps: 12),
        new(Sharpness: 2, Power: 3, Erosion: 0.4, Move: 0.25, Steps: 15),
        .. s_mending[1..],
    ];

    // Mending has failed if it leaves this many times the design's compliance. Forming takes minutes beyond that size.
    private const double FailedRatio = 1.25;
    private const int MostFormedPixels = 200_000;

    // Bars that grow or vanish take this many times the steps.
    private const int ErodedPatience = 2;

    // How much an empty pixel counts as, so that it can fill.
    private const double Seed = 0.02;

    // Empty pixels are this stiff. Those with no density above the second number within the filter's reach are left
    // out.
    private const double VoidStiffness = 1e-6;
    private const double Negligible = 0.02;

    // The multiplier of the volume is sought within this factor of the mean ratio of gain to cost.
    private const double MultiplierRange = 1e6;
    private const int Halvings = 24;

    private readonly double[] _variables = [.. start];

    // A bar of the least width reaches this far above ½ after the filter.
    private readonly double _erosion = Math.Pow(pixels.BarWidth / (2 * pixels.Radius), 2);

    /// <summary>
    /// The filtered densities, whose level ½ is the outline. Where the design's bars are too thin to be drawn or
    /// printed, its projection falls apart, so fewer bars are formed from its shares of material.
    /// </summary>
    /// <param name="blueprint">The design.</param>
    /// <param name="pixels">Its projection.</param>
    /// <param name="goal">A compliance that is good enough.</param>
    /// <param name="cancellation">Interrupts it.</param>
    public static double[] Run(Blueprint blueprint, Pixels pixels, double goal, CancellationToken cancellation)
    {
        var mended = new Reshaping(blueprint, pixels, pixels.Projected);
        double compliance = mended.Follow(s_mending, goal, cancellation);
        if (compliance <= FailedRatio * goal || pixels.Inside.Length > MostFormedPixels)
        {
            return mended.Filtered();
        }

        var formed = new Reshaping(blueprint, pixels, pixels.Raster.Sample(blueprint.ShareAt, 0, cancellation));
        bool isStiffer = formed.Follow(s_forming, goal: 0, cancellation) < compliance;
        return isStiffer ? formed.Filtered() : mended.Filtered();
    }

    // Gives the last compliance.
    private double Follow(Stage[] schedule, double goal, CancellationToken cancellation)
    {
        double compliance = double.PositiveInfinity;
        foreach (Stage stage in schedule)
        {
            int[] active = Active();
            var mesh = FineMesh.OfBoxes(pixels.Raster, active);
            double[] shares = Array.ConvertAll(active, pixel => pixels.IsSolid[pixel] ? 1 : start[pixel]);
            var solver = new FineSolver(
                blueprint.Structure,
                mesh,
                new FineConditions(blueprint.Structure, mesh, shares)
            )
            {
                HoldsLoosePieces = true,
            };
            bool isEroded = _erosion > 0;
            for (int step = 0; step < stage.Steps * (isEroded ? ErodedPatience : 1); step++)
            {
                compliance = Step(solver, active, stage, cancellation);
                if (compliance <= goal && step > 0 && !isEroded)
                {
                    break;
                }
            }
        }

        return compliance;
    }

    private double[] Filtered()
    {
        foreach (int pixel in pixels.Inside)
        {
            _variables[pixel] = pixels.IsSolid[pixel] ? 1 : _variables[pixel];
        }

        return pixels.Filter(_variables);
    }

    private int[] Active()
    {
        double[] spread = pixels.Filter(Filtered());
        return Array.FindAll(pixels.Inside, pixel => spread[pixel] > Negligible);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Step(FineSolver solver, int[] active, Stage stage, CancellationToken cancellation)
    {
        double[] filtered = Filtered();
        (double[] filled, double[] costs) = Project(filtered, stage.Sharpness, 0.5);
        (double[] densities, double[] slopes) = Project(filtered, stage.Sharpness, 0.5 + (stage.Erosion * _erosion));
        double excess = filled.Sum() - (blueprint.Share * pixels.Inside.Length);

        double[] stiffness = Array.ConvertAll(active, pixel => VoidStiffness + Math.Pow(densities[pixel], stage.Power));
        Response response = solver.Solve(stiffness, cancellation);
        double[] energies = solver.Energies(response);
        double[] gains = new double[densities.Length];
        for (int element = 0; element < active.Length; element++)
        {
            int pixel = active[element];
            gains[pixel] = Math.Pow(densities[pixel], stage.Power - 1) * energies[element] * slopes[pixel];
        }

        Update(pixels.PullBack(gains), pixels.PullBack(costs), excess, stage.Move);
        return response.Compliance;
    }

    // A smoothed step from 0 to 1 at a threshold, and its slope.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Densities, double[] Slopes) Project(double[] filtered, double sharpness, double threshold)
    {
        double[] densities = new double[filtered.Length];
        double[] slopes = new double[filtered.Length];
        double below = Math.Tanh(sharpness * threshold);
        double scale = below + Math.Tanh(sharpness * (1 - threshold));
        foreach (int pixel in pixels.Inside)
        {
            double step = Math.Tanh(sharpness * (filtered[pixel] - threshold));
            densities[pixel] = pixels.IsSolid[pixel] ? 1 : Math.Max((below + step) / scale, 0);
            slopes[pixel] = pixels.IsSolid[pixel] ? 0 : sharpness * (1 - (step * step)) / scale;
        }

        return (densities, slopes);
    }

    // Each variable is scaled by the root of its gain per cost, times the factor that removes the excess of volume.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(double[] gains, double[] costs, double excess, double move)
    {
        double Change(double variable, double aim) =>
            double.ClampNative(double.MinNative(aim, 1) - variable, -move, move);

        int[] free = Array.FindAll(pixels.Inside, pixel => !pixels.IsSolid[pixel] && costs[pixel] > 0);
        double meanRatio = Math.Max(gains.Sum() / costs.Sum(), double.Epsilon);
        double[] aims = Array.ConvertAll(free, pixel =>
            Math.Max(_variables[pixel], Seed) * Math.Sqrt(Math.Max(gains[pixel], 0) / costs[pixel] / meanRatio)
        );
        double low = 1 / MultiplierRange;
        double high = MultiplierRange;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double factor = Math.Sqrt(low * high);
            double left = excess;
            for (int k = 0; k < free.Length; k++)
            {
                left += costs[free[k]] * Change(_variables[free[k]], factor * aims[k]);
            }

            if (left > 0)
            {
                high = factor;
            }
            else
            {
                low = factor;
            }
        }

        for (int k = 0; k < free.Length; k++)
        {
            _variables[free[k]] += Change(_variables[free[k]], low * aims[k]);
        }
    }

    /// <param name="Sharpness">Of the smoothed step.</param>
    /// <param name="Power">Of the density in the stiffness.</param>
    /// <param name="Erosion">The share of the full erosion.</param>
    /// <param name="Move">The most that a variable changes at once. At a sharp step, more would cut bars.</param>
    /// <param name="Steps">The most steps.</param>
    private sealed record Stage(double Sharpness, double Power, double Erosion, double Move, int Steps);
}
