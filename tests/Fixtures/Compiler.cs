using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace PluginSparse.Tests.Fixtures;

/// <summary>Builds small assemblies, to stand for other people's plugins.</summary>
internal static class Compiler
{
    private static readonly string[] s_platform = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(
        Path.PathSeparator
    );

    /// <summary>Compiles to a file, against the platform and the contracts; a given reference replaces one of the same name.</summary>
    public static string Compile(string path, string source, params string[] references) =>
        Compile(path, [source], references);

    public static string Compile(string path, string[] sources, params string[] references)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        IEnumerable<string> files = references
            .Concat(s_platform)
            .DistinctBy(Path.GetFileName)
            .Where(file => Path.GetFileName(file) != Path.GetFileName(path));
        var result = CSharpCompilation
            .Create(
                Path.GetFileNameWithoutExtension(path),
                sources.Select(source => CSharpSyntaxTree.ParseText(source)),
                files.Select(file => MetadataReference.CreateFromFile(file)),
                new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
            )
            .Emit(path);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics));
        return path;
    }

    /// <summary>A basis of smooth steps, which is none of the built-in ones.</summary>
    public static string BasisSource(string name, string degree = "3") =>
        $$"""
            using System;
            using PluginSparse;

            [ExportPart(typeof(IBasis), "{{name}}", "From a third party.")]
            public sealed class Bumps : IBasis
            {
                public int Degree => {{degree}};
                public BasisProperties Properties => BasisProperties.Fundamental;
                public PiecewisePolynomial Function(Node node)
                {
                    double h = Math.ScaleB(1, -node.Level), x = node.Index * h;
                    return node.Level == 1 ? PiecewisePolynomial.One : new([x - h, x, x + h], [0, 0, 3, -2, 1, 0, -3, 2]);
                }
            }
            """;
}
