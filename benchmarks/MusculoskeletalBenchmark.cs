using PluginSparse.Applications.Musculoskeletal;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The time for a step of a movement, and the miss in the built-in model. Arguments are settings of the study.
/// </summary>
internal static class MusculoskeletalBenchmark
{
    private const int Steps = 1000;

    // The miss is sought on a ladder of distances, in degrees, from the first to the last by this factor.
    private const double FirstRung = 1e-6;
    private const double LastRung = 180;
    private const double RungFactor = 1.05;

    public static async Task RunAsync(string[] arguments)
    {
        IEnumerable<string> steps = Path(Effort.Change, 1)
            .Select(step => $"{{ load = {step.Load}, angle = {step.Target}, minimize = 'change' }}");
        string[] settings =
        [
            "application=musculoskeletal",
            $"musculoskeletal.steps=[{string.Join(", ", steps)}]",
            .. arguments,
        ];
        long start = System.Diagnostics.Stopwatch.GetTimestamp();
        Surrogate surrogate = (await Bench.Runner.RunAsync(Load(settings))).Surrogate!;
        double cold = System.Diagnostics.Stopwatch.GetElapsedTime(start).TotalSeconds;

        var options = Host.Settings.OptionsBinder.Bind<MusculoskeletalOptions>(
            Load(settings).Root.Section("musculoskeletal")
        );
        Interpolant forces = surrogate.Interpolant;
        var fit = new Fit(forces, new SplineSum(forces.Grid, forces.Basis, forces.Surpluses), 0);
        var joint = new Joint(options.ReadMuscles(), options.LoadArm, surrogate.Space, fit);
        Console.WriteLine($"{joint.Muscles.Length} muscles, {forces.Grid.Count} points");
        Bench.Header(
            "Steps",
            "Reached",
            "Path of 1,000",
            "One step",
            "Processor time of a step",
            "Largest miss in the model"
        );
        await MeasureAsync("least activation", Path(Effort.Activation, 1), joint, options);
        await MeasureAsync("least change", Path(Effort.Change, 1), joint, options);
        await MeasureAsync("least change, 5 times the load", Path(Effort.Change, 5), joint, options);

        double warm = Bench.Seconds(() => Bench.Runner.RunAsync(Load(settings)).GetAwaiter().GetResult());
        Console.WriteLine(
            $"\nThe whole study with 1,000 steps, surrogates and figures: {Bench.Time(warm)}; "
                + $"the first time, with loading and compiling, {Bench.Time(cold)}"
        );
    }

    private static async Task MeasureAsync(string name, Step[] path, Joint joint, MusculoskeletalOptions options)
    {
        double seconds = Bench.Seconds(() => FollowAsync(joint, path).GetAwaiter().GetResult());
        TimeSpan before = Environment.CpuUsage.TotalTime;
        Pose[] poses = await FollowAsync(joint, path);
        double busy = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        string miss = "";
        if (options.Forces is null)
        {
            Muscle[] muscles = options.ReadMuscles();
            miss = $"{poses.Where(pose => pose.Held is not null).Max(pose => Miss(joint, muscles, pose)):0.0000}°";
        }

        int reached = poses.Count(pose => pose.Outcome == Outcome.Reached);
        Bench.Row(name, reached, Bench.Time(seconds), Bench.Time(seconds / Steps), Bench.Time(busy / Steps), miss);
    }

    private static StudyDefinition Load(string[] settings) => new StudyDefinition().With(settings);

    // Three swings between 15° and 145°, under a load that changes at another pace.
    private static Step[] Path(Effort effort, double weight) =>
        [
            .. Enumerable
                .Range(0, Steps)
                .Select(k => new Step(
                    weight * (20 + (15 * double.SinPi(10.0 * k / Steps))),
                    80 - (65 * double.CosPi(6.0 * k / Steps)),
                    effort
                )),
        ];

    private static async Task<Pose[]> FollowAsync(Joint joint, Step[] path)
    {
        var movement = new Movement(joint, Bench.Parts.Create<IOptimizer>("sqp"), new Random(1));
        var poses = new Pose[path.Length];
        for (int k = 0; k < path.Length; k++)
        {
            poses[k] = await movement.NextAsync(path[k]);
        }

        return poses;
    }

    // The least distance within which the model's own moment changes its sign.
    private static double Miss(Joint joint, Muscle[] muscles, Pose pose)
    {
        double angle = pose.Held!.Value.Angle;
        bool HasSameSign(double at) => Moment(joint, muscles, pose, angle) * Moment(joint, muscles, pose, at) > 0;
        double distance = FirstRung;
        while (distance < LastRung && HasSameSign(angle - distance) && HasSameSign(angle + distance))
        {
            distance *= RungFactor;
        }

        return distance;
    }

    // In N·mm.
    private static double Moment(Joint joint, Muscle[] muscles, Pose pose, double angle)
    {
        double moment = 1000 * pose.Step.Load * joint.LoadArm(angle).Value;
        foreach ((Muscle muscle, double activation) in muscles.Zip(pose.Activations))
        {
            moment += muscle.Hill!.Force(angle, activation) * muscle.LeverArm.Evaluate(angle);
        }

        return moment;
    }
}
