using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Sessions;
using PluginSparse.Surrogates;

namespace PluginSparse;

/// <summary>Adds PluginSparse to a container.</summary>
public static class PluginSparseServices
{
    /// <summary>
    /// Registers <see cref="StudyRunner"/>, and each plugin's parts as keyed services of their contracts. Of two parts
    /// with one name the first of these is used: the program's own, one from <paramref name="pluginFolders"/> in their
    /// order, one from the folders in PLUGINSPARSE_PLUGINS, one from <c>plugins/</c> beside the program.
    /// </summary>
    /// <param name="services">The container.</param>
    /// <param name="pluginFolders">Further folders, each with one folder per plugin.</param>
    /// <exception cref="InputException">One of the given folders does not exist.</exception>
    public static IServiceCollection AddPluginSparse(
        this IServiceCollection services,
        params IEnumerable<string> pluginFolders
    )
    {
        PartCatalog catalog = Catalog(services);
        AddPlugins(services, catalog, PluginFolders.ByPrecedence(pluginFolders, catalog.Warnings));
        services.TryAddSingleton(provider => new StudyRunner(
            provider.GetRequiredService<IServiceScopeFactory>(),
            catalog,
            provider.GetRequiredService<ILogger>()
        ));
        services.TryAddSingleton(Logger);
        services.TryAddScoped<PartProvider>();
        services.TryAddScoped<IPartProvider>(provider => provider.GetRequiredService<PartProvider>());
        services.TryAddScoped(provider => provider.GetRequiredService<PartProvider>().Study.Study);
        services.TryAddScoped(provider => provider.GetRequiredService<PartProvider>().Study.Simulation?.Simulator!);
        services.TryAddScoped(provider => provider.GetRequiredService<PartProvider>().CreateBasis());
        services.TryAddScoped<Interpolator>();
        services.TryAddScoped<StudyContext>();
        services.TryAddScoped<IStudyContext>(provider => provider.GetRequiredService<StudyContext>());
        services.TryAddScoped<ISearchRunner>(provider => provider.GetRequiredService<StudyContext>());
        return services;
    }

    /// <summary>Registers a class with an <see cref="ExportPartAttribute"/> as if it came from a plugin. It replaces a part of the same name.</summary>
    public static IServiceCollection AddPart<TPart>(this IServiceCollection services)
        where TPart : class
    {
        ExportPartAttribute export = typeof(TPart).GetCustomAttribute<ExportPartAttribute>()
            ?? throw new ArgumentException($"{typeof(TPart).Name} needs an [ExportPart] attribute.");
        var part = PartInfo.Of(typeof(TPart), export.ContractType!, export.Name, export.Description);
        Catalog(services).Parts.Insert(0, part);
        services.Add(Describe(part));
        return services;
    }

    /// <summary>Wraps each instance of an installed part. It still gets its options from the study.</summary>
    /// <exception cref="ArgumentException">No such part has been added.</exception>
    public static IServiceCollection DecoratePart<TContract>(
        this IServiceCollection services,
        string name,
        Func<TContract, TContract> decorate
    )
        where TContract : class
    {
        ServiceDescriptor inner = services.LastOrDefault(service =>
            service.ServiceType == typeof(TContract) && name.Equals(service.ServiceKey)
        )
            ?? throw new ArgumentException(
                $"There is no {typeof(TContract).Name} named '{name}'. Call AddPluginSparse first.",
                nameof(name)
            );
        return services.AddKeyedTransient(name, (provider, key) => decorate((TContract)Instance(inner, provider, key)));
    }

    private static void AddPlugins(IServiceCollection services, PartCatalog catalog, IEnumerable<string> folders)
    {
        (List<PartInfo> parts, List<string> warnings) = PluginLoader.Load(folders);
        catalog.Warnings.AddRange(warnings);
        foreach (PartInfo part in parts.Except(catalog.Parts).ToList())
        {
            if (catalog.Find(part.Kind.Contract, part.Name) is { } first)
            {
                catalog.Warnings.Add(
                    $"The {part.Kind.Name} '{part.Name}' comes from {first.Path}, which hides the one in {part.Path}."
                );
            }

            catalog.Parts.Add(part);
            services.TryAdd(Describe(part));
        }
    }

    private static object Instance(ServiceDescriptor service, IServiceProvider provider, object? key) =>
        service.KeyedImplementationInstance
        ?? service.KeyedImplementationFactory?.Invoke(provider, key)
        ?? ActivatorUtilities.CreateInstance(provider, service.KeyedImplementationType!);

    private static ILogger Logger(IServiceProvider provider) =>
        provider.GetService<ILoggerFactory>()?.CreateLogger("PluginSparse") ?? NullLogger.Instance;

    private static ServiceDescriptor Describe(PartInfo part) =>
        ServiceDescriptor.KeyedTransient(part.Kind.Contract, part.Name, (provider, _) =>
            provider.GetRequiredService<PartProvider>().Construct(part)
        );

    private static PartCatalog Catalog(IServiceCollection services)
    {
        services.TryAddSingleton(new PartCatalog(services));
        return (PartCatalog)
            services.First(service => service.ServiceType == typeof(PartCatalog)).ImplementationInstance!;
    }
}
