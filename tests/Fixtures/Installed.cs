using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Settings;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Fixtures;

/// <summary>The built-in plugins, loaded as a library user gets them.</summary>
internal static class Installed
{
    public static ServiceProvider Services { get; } = new ServiceCollection().AddPluginSparse().BuildServiceProvider();

    // Tests must not read or fill the user's own cache.
    [System.Runtime.CompilerServices.ModuleInitializer]
    public static void UseTemporaryCache()
    {
        DirectoryInfo cache = Directory.CreateTempSubdirectory("pluginsparse-cache-");
        Environment.SetEnvironmentVariable("PLUGINSPARSE_CACHE", cache.FullName);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => cache.Delete(recursive: true);
    }

    public static IPartProvider Parts => Services.GetRequiredService<IPartProvider>();

    public static string Repository { get; } =
        typeof(Installed)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "RepositoryRoot")
            .Value!;

    public static StudyDefinition Study(string toml, params string[] settings) =>
        With(StudyDefinition.Parse(toml), settings);

    public static StudyDefinition With(this StudyDefinition study, params string[] settings)
    {
        Array.ForEach(settings, setting => TomlSettings.Assign(study.Root, setting));
        return study;
    }

    public static Task<StudyResult> RunAsync(
        this StudyDefinition study,
        string? folder = null,
        CancellationToken cancellation = default
    ) => study.RunAsync(new RunOptions { ResultFolder = folder }, cancellation);

    public static Task<StudyResult> RunAsync(
        this StudyDefinition study,
        RunOptions options,
        CancellationToken cancellation = default
    ) => Services.GetRequiredService<StudyRunner>().RunAsync(study, options, cancellation);

    /// <summary>A study over x1, x2, … with one range for all.</summary>
    public static StudyDefinition Cube(int dimension, double lower = 0, double upper = 1) =>
        Enumerable
            .Range(1, dimension)
            .Aggregate(new StudyDefinition(), (study, t) => study.Parameter($"x{t}", lower, upper));

    public static async Task<Surrogate> SurrogateAsync(
        this StudyDefinition study,
        string formula,
        params string[] settings
    ) => (await study.Set("outputs.f", formula).With(settings).RunAsync()).Surrogate!;

    public static TensorBasis Basis(string name, int degree, int dimension)
    {
        using var session = Services
            .GetRequiredService<StudyRunner>()
            .Open(Cube(1).With("outputs.f=x1", "grid.level=1", $"basis.name={name}", $"basis.degree={degree}"), null);
        using IServiceScope scope = Services.CreateScope();
        scope.ServiceProvider.GetRequiredService<PluginSparse.Host.Plugins.PartProvider>().Study = session.Study;
        return new TensorBasis(
            name,
            [.. Enumerable.Repeat(scope.ServiceProvider.GetRequiredService<TensorBasis>().Factors[0], dimension)]
        );
    }

    /// <summary>Every basis with each of these degrees that it has.</summary>
    public static TheoryData<string, int> Bases(params int[] degrees)
    {
        var data = new TheoryData<string, int>();
        foreach (string name in Parts.Names<IBasis>())
        {
            Array.ForEach(name.StartsWith("hat", StringComparison.Ordinal) ? [1] : degrees, degree =>
                data.Add(name, degree)
            );
        }

        return data;
    }

    /// <summary>Skips the test where a program is missing, but never in CI.</summary>
    public static string Program(string name)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Require(path is not null, $"{name} is not installed");
        return path!;
    }

    /// <summary>Jobs are submitted only where that was asked for, and so never to a real cluster by accident.</summary>
    public static void RequireSlurm() =>
        Require(
            Environment.GetEnvironmentVariable("PLUGINSPARSE_TEST_SLURM") is not null,
            "no Slurm was started for the tests; see .ci/slurm"
        );

    public static void Require(bool present, string reason)
    {
        Skip.If(!present && Environment.GetEnvironmentVariable("CI") is null, reason);
        Assert.True(present, reason);
    }
}
