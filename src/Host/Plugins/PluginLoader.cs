using System.ComponentModel.Composition;
using System.ComponentModel.Composition.Hosting;
using System.ComponentModel.Composition.ReflectionModel;
using System.Reflection;
using PluginSparse.Kernel;

namespace PluginSparse.Host.Plugins;

/// <summary>Loads each plugin folder into a context of its own and reads its exports. No plugin code runs here.</summary>
internal static class PluginLoader
{
    private static readonly AssemblyName s_contract = typeof(IBasis).Assembly.GetName();

    // The host's copies of these, and of all that they reference, are used in place of a plugin's own.
    private static readonly Type[] s_shared = [typeof(IBasis), typeof(SplineSum)];

    // A plugin's context cannot be unloaded, so a process loads each file once however many containers it builds.
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, Lazy<PartInfo[]>> s_loaded =
        new();

    /// <summary>The parts in the order of the given folders, and within each by the names of the plugins.</summary>
    public static (List<PartInfo> Parts, List<string> Warnings) Load(IEnumerable<string> folders)
    {
        string[] plugins =
        [
            .. folders
                .Select(folder => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)))
                .SelectMany(PluginFolders)
                .Distinct(),
        ];
        var found = new (PartInfo[] Parts, string? Warning)[plugins.Length];
        Parallel.For(0, plugins.Length, k => found[k] = TryLoad(plugins[k]));
        return (
            [.. found.SelectMany(plugin => plugin.Parts)],
            [.. found.Select(plugin => plugin.Warning).OfType<string>()]
        );
    }

    // A folder with assemblies of its own is one plugin; any other holds one folder per plugin.
    private static IEnumerable<string> PluginFolders(string folder) =>
        Directory.EnumerateFiles(folder, "*.dll").Any() && MainAssembly(folder) is not null
            ? [folder]
            : Directory.GetDirectories(folder).Order(StringComparer.Ordinal);

    private static string? MainAssembly(string folder)
    {
        string[] files =
        [
            .. Directory
                .GetFiles(folder, "*.dll")
                .Where(file =>
                    !s_shared.Any(type => type.Assembly.GetName().Name == Path.GetFileNameWithoutExtension(file))
                ),
        ];
        return Array.Find(files, file => Path.GetFileNameWithoutExtension(file) == Path.GetFileName(folder))
            ?? (
                files.Where(file => File.Exists(Path.ChangeExtension(file, ".deps.json"))).ToArray()
                    is [string described]
                    ? described
                : files is [string only] ? only
                : null
            );
    }

    private static (PartInfo[], string?) TryLoad(string folder)
    {
        string? file = null;
        try
        {
            file = MainAssembly(folder);
            return file is null
                ? (
                    [],
                    $"{folder}: no plugin was loaded, because the folder has no {Path.GetFileName(folder)}.dll. Name the folder after the plugin's assembly."
                )
                : (
                    s_loaded
                        .GetOrAdd(file, path => new Lazy<PartInfo[]>(
                            () => Discover(path),
                            LazyThreadSafetyMode.PublicationOnly
                        ))
                        .Value,
                    null
                );
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Whatever is wrong with one plugin, the others must work.
            Exception cause = (error as ReflectionTypeLoadException)?.LoaderExceptions.FirstOrDefault() ?? error;
            return (
                [],
                $"{file ?? folder}: this plugin was not loaded: {(cause is BadImageFormatException ? "it is not a .NET assembly, or it is damaged." : cause.Message.Trim())}"
            );
        }
    }

    private static PartInfo[] Discover(string file)
    {
        var loader = McMaster.NETCore.Plugins.PluginLoader.CreateFromAssemblyFile(file, s_shared);
        Assembly assembly = loader.LoadDefaultAssembly();
        foreach (AssemblyName reference in assembly.GetReferencedAssemblies())
        {
            if (
                s_shared.Any(type => type.Assembly.GetName().Name == reference.Name)
                && reference.Version > s_contract.Version
            )
            {
                throw new NotSupportedException(
                    $"it was built for contract version {reference.Version!.ToString(3)}, and this host has {s_contract.Version!.ToString(3)}. Upgrade PluginSparse."
                );
            }

            try
            {
                loader.LoadAssembly(reference);
            }
            catch (IOException)
            {
                throw new NotSupportedException(
                    $"its dependency {reference.Name} {reference.Version} is missing. Put {reference.Name}.dll into the plugin's folder."
                );
            }
        }

        // The catalog's Parts are a queryable, which would compile this query anew for each plugin.
        using var catalog = new AssemblyCatalog(assembly);
        PartInfo[] parts =
        [
            .. from part in catalog
            from export in part.ExportDefinitions
            from kind in PartKind.All
            where export.ContractName == AttributedModelServices.GetContractName(kind.Contract)
            select PartInfo.Of(
                ReflectionModelServices.GetPartType(part).Value,
                kind.Contract,
                Text(export.Metadata, "Name"),
                Text(export.Metadata, "Description")
            ),
        ];
        return parts.Length > 0
            ? parts
            : throw new NotSupportedException("it exports no part. Mark its classes with [ExportPart].");
    }

    private static string? Text(IDictionary<string, object?> metadata, string key) =>
        metadata.TryGetValue(key, out object? value) ? value as string : null;
}
