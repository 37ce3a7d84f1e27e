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
        (_study, _context, _loadArm, _muscles) = (study, context, options.LoadArm, options.ReadMuscles());
        _source = options.ReadTable(options.Forces, "forces", study.Folder) is { } table
            ? new TabulatedForces(table, study, options, grid, interpolator, parts)
            : new SimulatedForces(_muscles, study, options, grid, interpolator, parts);
        _reference = options.ReadTable(options.Reference, "reference", study.Folder);
        if (
            _reference?.Rows.Select(row => row.Point).Where(point => !study.Space.Contains(point)).ToArray()
            is [_, ..] outside
        )
        {
            throw new InputException(
                $"These points lie outside the ranges of the surrogates: {ForceTable.List(outside)}. Remove their rows.",
                MusculoskeletalOptions.Key("reference")
            );
        }

        _steps = Step.Read(options, [.. _muscles.Select(muscle => muscle.Name)], study.Space.Free[1], study.Folder);
        _optimizer = parts.CreateChosen<IOptimizer>(
            parts.ChosenName<IOptimizer>() ?? parts.FirstOptimizer("sqp", "augmented-lagrangian", "squared-penalty")
        );
        if (_optimizer.Traits is { HandlesEqualities: false } or { NeedsResiduals: true })
        {
            throw new InputException(
                "The balance of moments is an equality constraint, which this optimizer cannot handle. Leave it out, or make it the inner one of augmented-lagrangian.",
                "optimizer.name"
            );
        }
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        ForceSurrogates forces = await _source.BuildAsync(evaluator);
        var joint = new Joint(_muscles, _loadArm, _study.Space, forces.Fit);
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

        ErrorEstimate[] errors = _reference is null
            ? forces.Errors
            :
            [
                .. SurrogateErrors
                    .FromRuns(forces.Fit, _study.Space, _reference.Rows, ForceSurrogates.Outputs(joint.Muscles))
                    .Select(error => error with { Method = $"{_reference.Rows.Count} reference points" }),
            ];
        double[]? relative = _reference is null
            ? null
            :
            [
                .. errors.Select(
                    (error, m) =>
                        error.Rms
                        * Math.Sqrt(_reference.Rows.Count)
                        / Vectors.Norm([.. _reference.Rows.Select(row => row.Outputs[m])])
                ),
            ];
        bool failed =
            poses.Length > 0 && poses.All(pose => pose is { Step.Target: not null, Outcome: Outcome.NoEquilibrium });
        return new ApplicationResult(
            failed
                ? "no activations hold the load at any angle. Lower it, or check the signs and units of the forces and lever arms."
            : poses.Length > 0 ? "movement computed"
            : "surrogates built"
        )
        {
            Failed = failed,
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
            Warnings = [.. forces.Warnings, .. Doubts(joint, errors), .. MovementText.Warnings(poses)],
            Figures = [.. MovementFigures.Of(joint, poses), .. JointFigures.Of(joint, forces.Fit.Interpolant, poses)],
            Files = poses.Length > 0 ? [MovementData.Csv(joint, poses)] : [],
        };
    }

    private static IEnumerable<string> Describe(Joint joint, ForceSurrogates forces, double[]? relative)
    {
        string dropped = forces.Dropped > 0 ? $", with {forces.Dropped} points dropped" : "";
        yield return Invariant(
            $"Forces of {string.Join(", ", joint.Muscles)} from the {forces.Source}, for {joint.Angle.Lower}° to {joint.Angle.Upper}°{dropped}."
        );
        if (relative is not null)
        {
            yield return $"Relative L² errors against the reference: {string.Join(", ", joint.Muscles.Zip(relative, (name, error) => $"{name} {Numbers.Rounded(1000 * error, 4)}‰"))}.";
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
            yield return "Every muscle extends the joint. A flexor such as the biceps needs negative forces, or else a negative lever_arm.";
        }
    }
}
