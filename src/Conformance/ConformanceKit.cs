using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Plugins;

namespace PluginSparse.Conformance;

/// <summary>Tries parts, with their default options, against what their contracts promise. The installed plugins serve as their partners.</summary>
public static class ConformanceKit
{
    /// <summary>Checks a class that has an <see cref="ExportPartAttribute"/>.</summary>
    public static async Task<PartReport> CheckAsync<TPart>()
        where TPart : class
    {
        await using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse()
            .AddPart<TPart>()
            .BuildServiceProvider();
        return await CheckAsync(services, services.GetRequiredService<PartCatalog>().Parts[0]).ConfigureAwait(false);
    }

    /// <summary>Checks a class, for use in a test.</summary>
    /// <exception cref="ConformanceException">It breaks a promise.</exception>
    public static async Task AssertAsync<TPart>()
        where TPart : class
    {
        if (await CheckAsync<TPart>().ConfigureAwait(false) is { Faults.Count: > 0 } report)
        {
            throw new ConformanceException(report.ToString());
        }
    }

    /// <summary>Loads a plugin's folder, or a folder of plugins, as the host does, and checks each part in turn.</summary>
    /// <param name="folder">What to check.</param>
    /// <param name="pluginFolders">Further plugins that those parts need.</param>
    /// <exception cref="InputException">The folder is missing or holds no plugin.</exception>
    public static async IAsyncEnumerable<PartReport> CheckFolderAsync(
        string folder,
        params IEnumerable<string> pluginFolders
    )
    {
        await using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse([folder, .. pluginFolders])
            .BuildServiceProvider();
        (List<PartInfo> parts, List<string> warnings) = PluginLoader.Load([folder]);
        if (parts.Count + warnings.Count == 0)
        {
            throw new InputException(
                $"{folder}: there is no plugin here. Name the folder that 'dotnet publish' wrote."
            );
        }

        foreach (string warning in warnings)
        {
            yield return new PartReport("plugin", folder, [warning], []);
        }

        foreach (PartInfo part in parts)
        {
            yield return Hidden(services, part) ?? await CheckAsync(services, part).ConfigureAwait(false);
        }
    }

    // The report for a part that cannot be tried because another has its name; null if none has.
    private static PartReport? Hidden(ServiceProvider services, PartInfo part)
    {
        PartInfo? first = services.GetRequiredService<PartCatalog>().Find(part.Kind.Contract, part.Name);
        if (first is null || first == part)
        {
            return null;
        }

        string fault = $"{first.Path} has a part of the same kind and name, which hides this one. Rename one.";
        return new PartReport(part.Kind.Name, part.Name, [fault], []);
    }

    private static async Task<PartReport> CheckAsync(ServiceProvider services, PartInfo part)
    {
        var trial = new Trial(services, part.Name);
        await (
            part.Kind.Name switch
            {
                "basis" => BasisChecks.RunAsync(trial),
                "hierarchizer" => HierarchizerChecks.RunAsync(trial),
                "refinement" => RefinementChecks.RunAsync(trial),
                "search" => SearchChecks.RunAsync(trial),
                "optimizer" => OptimizerChecks.RunAsync(trial),
                "surrogate" => new SurrogateChecks(trial).RunAsync(),
                "executor" => ExecutorChecks.RunAsync(trial),
                _ => ApplicationChecks.RunAsync(trial, part.Type),
            }
        ).ConfigureAwait(false);
        return new PartReport(part.Kind.Name, part.Name, [.. trial.Faults.Distinct()], [.. trial.Notes.Distinct()]);
    }
}
