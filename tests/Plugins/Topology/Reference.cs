using System.Globalization;

namespace PluginSparse.Tests.Plugins.Topology;

/// <summary>The tensors and designs that J. Valentin published with the thesis. They are not part of this repository.</summary>
internal static class Reference
{
    public static string File(string name)
    {
        string path = Path.GetFullPath(
            Path.Combine(Installed.Repository, "..", "shared", "reference", "topology", name)
        );
        Skip.IfNot(System.IO.File.Exists(path), $"the published data is not at {path}");
        return path;
    }

    public static double[][] Rows(string path) =>
        [
            .. System
                .IO.File.ReadLines(path)
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
                ),
        ];
}
