namespace PluginSparse.Executors.Slurm;

internal sealed record SlurmOptions : PartOptions, IValidatableObject
{
    private const double ShortestPause = 2;

    // The executor finds its jobs and their output by these.
    private static readonly string[] s_reserved =
    [
        "--array",
        "--job-name",
        "--output",
        "--error",
        "--wrap",
        "--wait",
        "--test-only",
        "-a",
        "-J",
        "-o",
        "-e",
        "-W",
    ];

    [Description("The partition to submit to.")]
    public string? Partition { get; init; }

    [Description("Slurm's time limit for each run: minutes, \"HH:MM:SS\" or \"DAYS-HH\".")]
    public string? Time { get; init; }

    [Description("The account to charge.")]
    public string? Account { get; init; }

    [Description("Further arguments for sbatch, such as [\"--mem=4G\", \"--cpus-per-task=8\"].")]
    public string[] SbatchOptions { get; init; } = [];

    [Description("Shell lines that each job runs first, such as [\"module load openfoam\"].")]
    public string[] Setup { get; init; } = [];

    [Description("The most seconds between two questions to Slurm. The pause starts at 2 seconds and grows to this.")]
    [Range(0.1, 3600.0)]
    public double Poll { get; init; } = 60;

    [Description("The seconds for which a shared disk may keep back the files of a job that has ended.")]
    [Range(0.0, 86_400.0)]
    public double FileLag { get; init; } = 90;

    /// <summary>The seconds to leave Slurm alone, where so many would be right but for the limits.</summary>
    public double Pause(double seconds) => Math.Min(Math.Max(seconds, ShortestPause), Poll);

    /// <summary>The arguments for sbatch, without the one that would keep it from printing the job's number.</summary>
    public IEnumerable<string> Arguments()
    {
        (string Name, string? Value)[] keys = [("partition", Partition), ("time", Time), ("account", Account)];
        return keys.Where(key => key.Value is not null)
            .Select(key => $"--{key.Name}={key.Value}")
            .Concat(SbatchOptions.Where(option => option is not ("--quiet" or "-Q")));
    }

    /// <summary>The clusters that sbatch is told to choose from; null for the local one.</summary>
    public string? Clusters()
    {
        int place = Array.FindLastIndex(SbatchOptions, option => NameOf(option) is "--clusters" or "--cluster" or "-M");
        if (place < 0)
        {
            return Environment.GetEnvironmentVariable("SBATCH_CLUSTERS");
        }

        string attached = SbatchOptions[place][NameOf(SbatchOptions[place]).Length..].TrimStart('=');
        return attached.Length > 0 ? attached : SbatchOptions.ElementAtOrDefault(place + 1);
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        foreach (string name in SbatchOptions.Select(NameOf).Where(s_reserved.Contains))
        {
            yield return new ValidationResult(
                $"the executor cannot work with {name} set here. "
                    + "Remove it; simulator.parallel limits the jobs that run at once",
                [nameof(SbatchOptions)]
            );
        }
    }

    private static string NameOf(string option) =>
        option.StartsWith("--", StringComparison.Ordinal) ? option.Split('=')[0] : option[..Math.Min(option.Length, 2)];
}
