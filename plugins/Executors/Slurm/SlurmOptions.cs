namespace PluginSparse.Executors.Slurm;

internal sealed record SlurmOptions : PartOptions, IValidatableObject
{
    // The executor finds its jobs and their output by these.
    private static readonly string[] s_reserved =
    [
        "--array",
        "--job-name",
        "--output",
        "--error",
        "--wrap",
        "--wait",
        "--clusters",
        "--test-only",
        "-a",
        "-J",
        "-o",
        "-e",
        "-W",
        "-M",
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

    public IEnumerable<string> Arguments() =>
        new[] { ("partition", Partition), ("time", Time), ("account", Account) }
            .Where(option => option.Item2 is not null)
            .Select(option => $"--{option.Item1}={option.Item2}")
            .Concat(SbatchOptions);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        from option in SbatchOptions
        let name = option.StartsWith("--", StringComparison.Ordinal)
            ? option.Split('=')[0]
            : option[..Math.Min(option.Length, 2)]
        where s_reserved.Contains(name)
        select new ValidationResult(
            $"the executor cannot work with {name} set here. Remove it; simulator.parallel limits the jobs that run at once",
            [nameof(SbatchOptions)]
        );
}
