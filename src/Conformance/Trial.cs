using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Studies;

namespace PluginSparse.Conformance;

/// <summary>The checks of one part and their findings. Whatever the part does, even hang, ends up as a fault in words.</summary>
internal sealed class Trial(IServiceProvider services, string name)
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(3);

    public string Name => name;

    public IServiceProvider Services => services;

    public List<string> Faults { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>A study of f over x and y, for parts that take one.</summary>
    public static StudyDefinition PlainStudy() =>
        new StudyDefinition().Parameter("x", 0, 1).Parameter("y", 0, 1).Set("outputs.f", "(x - 0.3)^2 + exp(x * y)");

    /// <summary>Ends the present check unless something holds.</summary>
    public static void Expect([DoesNotReturnIf(false)] bool holds, FormattableString otherwise)
    {
        if (!holds)
        {
            throw new ConformanceException(Invariant(otherwise));
        }
    }

    /// <summary>Whether two studies made the same runs in the same order.</summary>
    public static bool HaveSamePoints(StudyResult first, StudyResult second) =>
        first.Evaluations.SelectMany(run => run.Point).SequenceEqual(second.Evaluations.SelectMany(run => run.Point));

    /// <summary>The installed parts, as a study sees them.</summary>
    public IPartProvider Parts(StudyDefinition? study = null)
    {
        PartProvider parts = services.CreateScope().ServiceProvider.GetRequiredService<PartProvider>();
        parts.Study = new CheckedStudy(study ?? PlainStudy(), services.GetRequiredService<PartCatalog>());
        return parts;
    }

    /// <summary>A new instance of the part under test.</summary>
    public TContract Create<TContract>(StudyDefinition? study = null)
        where TContract : class => Parts(study).Create<TContract>(name);

    public Task<bool> CheckAsync(string promise, Action check) => CheckAsync(promise, () =>
        {
            check();
            return Task.CompletedTask;
        });

    /// <summary>Runs one check, and says whether it passed.</summary>
    public async Task<bool> CheckAsync(string promise, Func<Task> check)
    {
        Task running = Task.Run(check);
        await running.WaitAsync(s_patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (running.IsCompletedSuccessfully)
        {
            return true;
        }

        Faults.Add($"It must {promise}, but {Fault(running)}.");
        return false;
    }

    private static string Fault(Task check) =>
        check.Exception?.InnerException switch
        {
            ConformanceException broken => broken.Message,
            { } error => $"it threw {error.GetType().Name}: {error.Message.TrimEnd('.')}",
            null when check.IsCanceled => "it threw OperationCanceledException unasked",
            null => Invariant($"it did not end within {s_patience.TotalMinutes} minutes"),
        };
}
