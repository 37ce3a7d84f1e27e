using PluginSparse.Applications.Musculoskeletal;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>The time for a step of a movement, and the miss in the built-in model. Arguments are settings of the study.</summary>
internal static class MusculoskeletalBenchmark
{
    private const int Steps = 1000;

    public static async Task RunAsync(string[] arguments)
    {
        string steps =
            $"musculoskeletal.steps=[{string.Join(", ", Path(Effort.Change, 1).Select(step => $"{{ load = {step.Load}, angle = {step.Target}, minimize = 'change' }}"))}]";
        StudyDefinition Study() => Load(["application=musculoskeletal", steps, .. arguments]);
        long start = System.Diagnostics.Stopwatch.GetTimestamp();
        Surrogate surrogate = (await Bench.Runner.RunAsync(Study())).Surrogate!;
        double cold = System.Diagnostics.Stopwatch.GetElapsedTime(start).TotalSeconds;

        var options = Host.Settings.OptionsBinder.Bind<MusculoskeletalOptions>(Study().Root.Section("musculoskeletal"));
        (Interpolant forces, Muscle[] muscles) = (surrogate.Interpolant, options.ReadMuscles());
        var joint = new Joint(
            muscles,
            options.LoadArm,
            surrogate.Space,
            new Fit(forces, new SplineSum(forces.Grid, forces.Basis, forces.Surpluses), 0)
        );
        Console.WriteLine($"{muscles.Length} muscles, {forces.Grid.Count} points");
        Bench.Header(
            "Steps",
            "Reached",
            "Path of 1,000",
            "One step",
            "Processor time of a step",
            "Largest miss in the model"
        );
        foreach (
            (string name, Step[] path) in new[]
            {
                ("least activation", Path(Effort.Activation, 1)),
                ("least change", Path(Effort.Change, 1)),
                ("least change, 5 times the load", Path(Effort.Change, 5)),
            }
        )
        {
            Pose[] poses = [];
            double seconds = Bench.Seconds(() => poses = FollowAsync(joint, path).GetAwaiter().GetResult());
            TimeSpan before = Environment.CpuUsage.TotalTime;
            await FollowAsync(joint, path);
            double busy = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
            string miss = options.Forces is null
                ? $"{poses.Where(pose => pose.Held is not null).Max(pose => Miss(joint, muscles, pose)):0.0000}°"
                : "";
            Bench.Row(
                name,
                poses.Count(pose => pose.Outcome == Outcome.Reached),
                Bench.Time(seconds),
                Bench.Time(seconds / Steps),
                Bench.Time(busy / Steps),
                miss
            );
        }

        double warm = Bench.Seconds(() => Bench.Runner.RunAsync(Study()).GetAwaiter().GetResult());
        Console.WriteLine(
            $"\nThe whole study with 1,000 steps, surrogates and figures: {Bench.Time(warm)}; the first time, with loading and compiling, {Bench.Time(cold)}"
        );
    }

    private static StudyDefinition Load(string[] settings)
    {
        var study = new StudyDefinition();
        Array.ForEach(settings, setting => Host.Settings.TomlSettings.Assign(study.Root, setting));
        return study;
    }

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

    // The least distance, on a ladder of 5% steps, within which the model's own moment changes its sign.
    private static double Miss(Joint joint, Muscle[] muscles, Pose pose)
    {
        double Moment(double at) =>
            (1000 * pose.Step.Load * joint.LoadArm(at).Value)
            + muscles
                .Zip(pose.Activations, (muscle, a) => muscle.Hill!.Force(at, a) * muscle.LeverArm.Evaluate(at))
                .Sum();
        double angle = pose.Held!.Value.Angle,
            distance = 1e-6;
        while (
            distance < 180
            && Moment(angle) * Moment(angle - distance) > 0
            && Moment(angle) * Moment(angle + distance) > 0
        )
        {
            distance *= 1.05;
        }

        return distance;
    }
}
