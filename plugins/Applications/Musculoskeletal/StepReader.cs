using PluginSparse.Files;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>Reads and checks the steps of a study, from its list or its file.</summary>
internal sealed class StepReader(MusculoskeletalOptions options, string[] muscles, Parameter activation)
{
    // The result holds a few numbers for each step and muscle.
    private const int MostStepsTimesMuscles = 200_000;

    private const int LoadColumn = 0;
    private const int AngleColumn = 1;
    private const int EffortColumn = 2;
    private const int FirstMuscleColumn = 3;

    public Step[] Read(string folder)
    {
        if (options.StepsFile is null)
        {
            return ReadList();
        }

        if (options.Steps.Length > 0)
        {
            throw new InputException(
                "The study also lists steps. Remove one of the two.",
                MusculoskeletalOptions.Key("steps_file")
            );
        }

        return ReadFile(MusculoskeletalOptions.Locate(options.StepsFile, "steps_file", folder));
    }

    private Step[] ReadList()
    {
        foreach ((int k, StepOptions step) in options.Steps.Index())
        {
            if (Fault(step, k + 1) is { } fault)
            {
                throw new InputException($"Step {k + 1}: {fault}", MusculoskeletalOptions.Key("steps"));
            }
        }

        return Array.ConvertAll(options.Steps, ToStep);
    }

    private Step[] ReadFile(string path)
    {
        using var csv = new CsvReader(path, ["load", "angle", "minimize", .. muscles]);
        bool hasActivations = Enumerable.Range(FirstMuscleColumn, muscles.Length).Any(csv.Has);
        csv.Require(hasActivations ? [LoadColumn] : [LoadColumn, AngleColumn]);
        List<Step> steps = [];
        while (csv.Read())
        {
            StepOptions step = ReadRow(csv);
            if (Fault(step, steps.Count + 1) is { } fault)
            {
                throw csv.Error(fault);
            }

            steps.Add(ToStep(step));
        }

        if (steps.Count == 0)
        {
            throw csv.Error("the table has no rows. Add one for each step.");
        }

        return [.. steps];
    }

    private StepOptions ReadRow(CsvReader csv)
    {
        Dictionary<string, double> activations = [];
        foreach ((int m, string name) in muscles.Index())
        {
            if (!csv.Text(FirstMuscleColumn + m).IsEmpty)
            {
                activations[name] = csv.Number(FirstMuscleColumn + m);
            }
        }

        return new StepOptions
        {
            Load = csv.Number(LoadColumn),
            Angle = csv.Text(AngleColumn).IsEmpty ? null : csv.Number(AngleColumn),
            Minimize = ReadEffort(csv),
            Activations = activations.Count > 0 ? activations : null,
        };
    }

    private static Effort? ReadEffort(CsvReader csv) =>
        csv.Text(EffortColumn).ToString().ToUpperInvariant() switch
        {
            "" => null,
            "ACTIVATION" => Effort.Activation,
            "CHANGE" => Effort.Change,
            _ => throw csv.Error("the column 'minimize' must hold activation or change, or be empty."),
        };

    private Step ToStep(StepOptions step)
    {
        double[]? activations = step.Activations is { } given ? Array.ConvertAll(muscles, name => given[name]) : null;
        return new Step(step.Load, step.Angle, step.Minimize ?? options.Minimize, activations);
    }

    private string? Fault(StepOptions step, int number)
    {
        if (number * muscles.Length > MostStepsTimesMuscles)
        {
            int most = MostStepsTimesMuscles / muscles.Length;
            return Invariant($"{muscles.Length} muscles may have {most:N0} steps. Split the movement.");
        }

        if (Math.Abs(step.Load) > Joint.LargestForce)
        {
            return Invariant($"the load must be in N, within ±{Joint.LargestForce:0e0}.");
        }

        if (step.Angle.HasValue == (step.Activations is not null))
        {
            return "give either an angle, to find activations, or the activations, to find the angle.";
        }

        if (step.Angle is < -Joint.LargestAngle or > Joint.LargestAngle)
        {
            return $"the angle must be in degrees, within ±{Joint.LargestAngle}.";
        }

        return step.Activations is { } given ? ActivationFault(given, step.Minimize) : null;
    }

    private string? ActivationFault(IReadOnlyDictionary<string, double> given, Effort? effort)
    {
        if (effort is not null)
        {
            return "given activations leave nothing to minimize. Remove minimize.";
        }

        if (given.Count != muscles.Length || !muscles.All(given.ContainsKey))
        {
            return $"give one activation for each of {string.Join(", ", muscles)}, and no others.";
        }

        if (given.Values.Any(value => value < activation.Lower || value > activation.Upper))
        {
            return Invariant($"activations must be from {activation.Lower} to {activation.Upper}.");
        }

        return null;
    }
}
