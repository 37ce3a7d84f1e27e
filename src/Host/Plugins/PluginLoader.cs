using System.Collections.Concurrent;
using System.ComponentModel.Composition;
using System.ComponentModel.Composition.Hosting;
using System.ComponentModel.Composition.Primitives;
using System.ComponentModel.Composition.ReflectionModel;
using System.Reflection;
using System.Runtime.Loader;
using PluginSparse.Kernel;
using LoadContext = McMaster.NETCore.Plugins.PluginLoader;

namespace PluginSparse.Host.Plugins;

/// <summary>Loads each plugin folder into a context of its own and reads its exports. No plugin code runs here.</summary>
internal static class PluginLoader
{
    private static readonly Version s_contractVersion = typeof(IBasis).Assembly.GetName().Version!;

    // The host's copies of these, and of all that they reference, are used in place of a plugin's own.
    private static readonly Type[] s_shared =
    [
        typeof(IBasis),
        typeof(SplineSum),
        typeof(Microsoft.Extensions.Logging.ILogger),
    ];

    private static readonly string[] s_ownEndings = [".dll", ".pdb", ".xml", ".deps.json"];

    // A plugin's context cannot be unloaded, so a process loads each file once however many containers it builds.
    private static readonly ConcurrentDictionary<string, PartInfo[]> s_loaded = new();

    /// <summary>The parts in the order of the given folders, and within each by the names of the plugins.</summary>
    public static (List<PartInfo> Parts, List<string> Warnings) Load(IEnumerable<string> folders)
    {
        string[] plugins = [.. folders.SelectMany(PluginFolders.PluginsIn).Distinct()];
        var found = new (PartInfo[] Parts, string? Warning)[plugins.Length];
        Parallel.For(0, plugins.Length, k => found[k] = TryLoad(plugins[k]));
        List<PartInfo> parts = [.. found.SelectMany(plugin => plugin.Parts)];
        List<string> warnings = [.. found.Select(plugin => plugin.Warning).OfType<string>()];
        return (parts, warnings);
    }

    /// <summary>Whether an assembly is one of the two that plugins are built against.</summary>
    public static bool IsContract(string? assembly) =>
        assembly == typeof(IBasis).Assembly.GetName().Name || assembly == typeof(SplineSum).Assembly.GetName().Name;

    private static (PartInfo[] Parts, string? Warning) TryLoad(string folder)
    {
        string? file = null;
        try
        {
            file = PluginFolders.MainAssembly(folder);
            if (file is null)
            {
                string fault = $"no plugin was loaded, because the folder has no {Path.GetFileName(folder)}.dll";
                return ([], $"{folder}: {fault}. Name the folder after the plugin's assembly.");
            }

            return (s_loaded.GetOrAdd(file, Discover), null);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Whatever is wrong with one plugin, the others must work.
            return ([], $"{file ?? folder}: this plugin was not loaded: {Cause(error)}");
        }
    }

    private static string Cause(Exception error)
    {
        Exception cause = (error as ReflectionTypeLoadException)?.LoaderExceptions.FirstOrDefault() ?? error;
        return cause is BadImageFormatException ? "it is not a .NET assembly, or it is damaged." : cause.Message.Trim();
    }

    private static PartInfo[] Discover(string file)
    {
        Assembly assembly = BringsDependencies(file)
            ? LoadContext.CreateFromAssemblyFile(file, s_shared).LoadDefaultAssembly()
            : new AssemblyLoadContext(file).LoadFromAssemblyPath(file);
        AssemblyLoadContext context = AssemblyLoadContext.GetLoadContext(assembly)!;
        foreach (AssemblyName reference in assembly.GetReferencedAssemblies())
        {
            CheckReference(context, reference);
        }

        // The catalog itself is enumerated, since its Parts are a queryable that would compile a query for each plugin.
        using var catalog = new AssemblyCatalog(assembly);
        PartInfo[] parts = [.. catalog.SelectMany(Exports)];
        if (parts.Length == 0)
        {
            throw new NotSupportedException("it exports no part. Mark its classes with [ExportPart].");
        }

        return parts;
    }

    // Without any, all else comes from the host. Working out what to share would take longer than the loading itself.
    private static bool BringsDependencies(string file)
    {
        string[] own = [.. s_ownEndings.Select(ending => Path.ChangeExtension(file, ending))];
        return Directory.EnumerateFileSystemEntries(Path.GetDirectoryName(file)!).Any(entry => !own.Contains(entry));
    }

    private static void CheckReference(AssemblyLoadContext context, AssemblyName reference)
    {
        if (IsContract(reference.Name) && reference.Version > s_contractVersion)
        {
            throw new NotSupportedException(
                $"it was built for contract version {reference.Version.ToString(3)}, "
                    + $"and this host has {s_contractVersion.ToString(3)}. Upgrade PluginSparse."
            );
        }

        try
        {
            context.LoadFromAssemblyName(reference);
        }
        catch (IOException)
        {
            throw new NotSupportedException(
                $"its dependency {reference.Name} {reference.Version} is missing. "
                    + $"Put {reference.Name}.dll into the plugin's folder."
            );
        }
    }

    private static IEnumerable<PartInfo> Exports(ComposablePartDefinition part)
    {
        foreach (ExportDefinition export in part.ExportDefinitions)
        {
            PartKind? kind = Array.Find(PartKind.All, kind =>
                export.ContractName == AttributedModelServices.GetContractName(kind.Contract)
            );
            if (kind is not null)
            {
                Type type = ReflectionModelServices.GetPartType(part).Value;
                yield return PartInfo.Of(type, kind.Contract, Text(export, "Name"), Text(export, "Description"));
            }
        }
    }

    private static string? Text(ExportDefinition export, string key) =>
        export.Metadata.TryGetValue(key, out object? value) ? value as string : null;
}
