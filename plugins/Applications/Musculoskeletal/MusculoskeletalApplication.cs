using System.Text.Json.Nodes;
using PluginSparse.Algebra;
using PluginSparse.Files;
using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>The thesis' chapter 7, for any number of muscles round one joint.</summary>
[ExportPart(
    typeof(IApplication),
    "musculoskeletal",
    "Finds the muscle activations that hold a load at an angle, and the angle that activations reach."
)]
[SampleStudy("musculoskeletal.steps = [{ load = 22, angle = 75 }, { load = 30, angle = 60, minimize = 'change' }]")]
internal sealed class MusculoskeletalApplication : IApplication
{
    private const int StepsPerReport = 1000;

    private readonly Study _study;
    private readonly IStudyContext _context;
    private readonly double _loadArm;
    private readonly Muscle[] _muscles;
    private readonly IForceSource _source;
    private readonly ForceTable? _reference;
    private readonly Step[] _steps;
    private readonly IOptimizer _optimizer;

    public MusculoskeletalApplication(
        Study study,
        MusculoskeletalOptions options,
        GridOptions grid,
        Interpolator interpolator,
        IPartProvider parts,
        IStudyContext context
    )
    {
        parts.RequireSurrogate("sparse-grid", "The search for all equilibria sums the forces' splines axis by axis.");
        _study = study;
        _context = context;
        _loadArm = options.LoadArm;
        _muscles = options.ReadMuscles();
        _source = options.ReadTable(options.Forces, "forces", study.Folder) is { } table
            ? new TabulatedForces(table, study, options, grid, interpolator, parts)
            : new SimulatedForces(_muscles, study, options, grid, interpolator, parts);
        _reference = options.ReadTable(options.Reference, "reference", study.Folder);
        CheckReference();
        string[] names = Array.ConvertAll(_muscles, muscle => muscle.Name);
        _steps = new StepReader(options, names, study.Space.Free[1]).Read(study.Folder);
        _optimizer = ChooseOptimizer(parts);
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        ForceSurrogates forces = await _source.BuildAsync(evaluator);
        var joint = new Joint(_muscles, _loadArm, _study.Space, forces.Fit);
        Pose[] poses = await MoveAsync(joint, cancellation);
        ErrorEstimate[] errors = _reference is null ? forces.Errors : ErrorsAgainst(_reference, forces.Fit);
        double[]? relative = _reference is null ? null : RelativeErrors(errors, _reference);
        return new ApplicationResult(StopReasonOf(poses))
        {
            Failed = HoldsNoLoad(poses),
            Surrogate = forces.Fit.Interpolant,
            Errors = errors,
            Details = new JsonObject
            {
                ["source"] = forces.Source,
                ["dropped_points"] = forces.Dropped,
                ["relative_l2_errors"] = relative is null ? null : MovementData.ByMuscle(joint, relative),
                ["steps"] = MovementData.Json(joint, poses),
            },
            Summary = [.. Describe(joint, forces, relative), .. MovementText.Summary(joint, poses)],
            Confidence =
            [
                "Angles and activations are solved on surrogates of the forces. Where a step's stiffness is near zero, "
                    + "small errors in the forces move its angle far.",
            ],
            Advice = ["Find every step in movement.csv. Other steps or lever arms cost no further run."],
            Warnings = [.. forces.Warnings, .. Doubts(joint, errors), .. MovementWarnings.Of(joint, poses)],
            Figures = [.. MovementFigures.Of(joint, poses), .. JointFigures.Of(joint, forces.Fit.Interpolant, poses)],
            Files = [.. MovementData.Files(joint, poses)],
        };
    }

    private static IOptimizer ChooseOptimizer(IPartProvider parts)
    {
        string name = parts.ChosenName<IOptimizer>()
            ?? parts.FirstOptimizer("sqp", "augmented-lagrangian", "squared-penalty");
        IOptimizer optimizer = parts.CreateChosen<IOptimizer>(name);
        if (!optimizer.Traits.HandlesEqualities || optimizer.Traits.NeedsResiduals)
        {
            throw new InputException(
                "The balance of moments is an equality constraint, which this optimizer cannot handle. "
                    + "Leave it out, or make it the inner one of augmented-lagrangian.",
                "optimizer.name"
            );
        }

        return optimizer;
    }

    private void CheckReference()
    {
        IEnumerable<double[]> points = _reference?.Rows.Select(row => row.Point) ?? [];
        double[][] outside = [.. points.Where(point => !_study.Space.Contains(point))];
        if (outside.Length > 0)
        {
            throw new InputException(
                $"These points lie outside the ranges of the surrogates: {ForceTable.List(outside)}. "
                    + "Remove their rows.",
                MusculoskeletalOptions.Key("reference")
            );
        }
    }

    private async Task<Pose[]> MoveAsync(Joint joint, CancellationToken cancellation)
    {
        var movement = new Movement(joint, _optimizer, new Random(_study.Seed), cancellation);
        var poses = new Pose[_steps.Length];
        for (int k = 0; k < poses.Length; k++)
        {
            poses[k] = await movement.NextAsync(_steps[k]);
            if ((k + 1) % StepsPerReport == 0)
            {
                _context.Report($"step {k + 1} of {poses.Length}", (k + 1.0) / poses.Length);
            }
        }

        return poses;
    }

    private ErrorEstimate[] ErrorsAgainst(ForceTable reference, Fit fit)
    {
        (string, Func<Evaluation, double>)[] outputs = ForceSurrogates.Outputs(reference.Muscles);
        string method = $"{reference.Rows.Count} reference points";
        return
        [
            .. SurrogateErrors
                .FromRuns(fit, _study.Space, reference.Rows, outputs)
                .Select(error => error with { Method = method }),
        ];
    }

    // The L² norm of each muscle's error over that of its force, as the thesis gives it.
    private static double[] RelativeErrors(ErrorEstimate[] errors, ForceTable reference)
    {
        double ForceNorm(int muscle) => Vectors.Norm([.. reference.Rows.Select(row => row.Outputs[muscle])]);
        return [.. errors.Select((error, m) => error.Rms * Math.Sqrt(reference.Rows.Count) / ForceNorm(m))];
    }

    private static bool HoldsNoLoad(Pose[] poses) =>
        poses.Length > 0 && poses.All(pose => pose is { Step.Target: not null, Outcome: Outcome.NoEquilibrium });

    private static string StopReasonOf(Pose[] poses)
    {
        if (HoldsNoLoad(poses))
        {
            return "no activations hold the load at any angle. "
                + "Lower it, or check the signs and units of the forces and lever arms.";
        }

        return poses.Length > 0 ? "movement computed" : "surrogates built";
    }

    private static IEnumerable<string> Describe(Joint joint, ForceSurrogates forces, double[]? relative)
    {
        string dropped = forces.Dropped > 0 ? $", with {forces.Dropped} points dropped" : "";
        yield return Invariant($"Forces of {string.Join(", ", joint.Muscles)} from the {forces.Source}, for ")
            + Invariant($"{joint.Angle.Lower}° to {joint.Angle.Upper}°{dropped}.");
        if (relative is not null)
        {
            IEnumerable<string> perMille = joint.Muscles.Zip(relative, (name, error) =>
                $"{name} {Numbers.Rounded(1000 * error, 4)}‰"
            );
            yield return $"Relative L² errors against the reference: {string.Join(", ", perMille)}.";
        }
    }

    private static IEnumerable<string> Doubts(Joint joint, ErrorEstimate[] errors)
    {
        if (errors.Length == 0 || errors.Any(error => !error.Trusted))
        {
            yield return "The forces have too few points to be trusted, and so have the activations. Give them more.";
        }

        if (joint.Muscles.Length > 1 && Enumerable.Range(0, joint.Muscles.Length).All(joint.IsExtensor))
        {
            yield return "Every muscle extends the joint. A flexor such as the biceps needs negative forces, or else a "
                + "negative lever_arm.";
        }
    }
}
