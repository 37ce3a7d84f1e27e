using System.Reflection;
using System.Text.Json;
using PluginSparse.Host.Export;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Cli;

public sealed class ExportTests : IDisposable
{
    private static readonly string[] s_inputs = ["µ \"a\" */ '''\"\"\" \\", "</script>$(x)${y}??/@ORDER@ 😀"];
    private static readonly double[][] s_points =
    [
        [2, 1e-3],
        [6, 10],
        [4, 0.1],
        [3.3, 0.0271],
        [5.999, 7.5],
        [3, 1.234],
    ];

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    public static TheoryData<string, int> Bases => Installed.Bases(3);

    [Theory]
    [MemberData(nameof(Bases))]
    [InlineData("not-a-knot", 7)]
    public async Task CSharp_agrees_for_every_basis(string basis, int degree)
    {
        Surrogate surrogate = await FitAsync(basis, degree);
        using var source = new StringWriter();
        SourceExport.Write(surrogate, "csharp", source);
        Type type = Assembly
            .Load(await File.ReadAllBytesAsync(Compiler.Compile(_workspace["Exported.dll"], source.ToString())))
            .GetType("Surrogate")!;
        Assert.Equal(s_inputs, type.GetField("Inputs")!.GetValue(null));
        AssertAgrees(
            surrogate,
            s_points.SelectMany(point =>
                (double[])
                    [
                        .. (double[])type.GetMethod("Evaluate")!.Invoke(null, [point])!,
                        .. ((double[][])type.GetMethod("Gradient")!.Invoke(null, [point])!).SelectMany(row => row),
                    ]
            )
        );
    }

    [SkippableTheory]
    [InlineData("not-a-knot-modified", 3)]
    [InlineData("hat", 1)]
    public async Task Python_JavaScript_and_C_agree(string basis, int degree)
    {
        Surrogate surrogate = await FitAsync(basis, degree);
        surrogate.Save(_workspace["s.json"]);
        foreach (
            (string language, string file) in new[]
            {
                ("python", "model.py"),
                ("javascript", "model.mjs"),
                ("c", "model.c"),
            }
        )
        {
            _workspace.Write(
                file,
                (await _workspace.RunAsync("export", "s.json", "--to", language)).Succeeded().Output
            );
        }

        string points = JsonSerializer.Serialize(s_points),
            names = JsonSerializer.Serialize(s_inputs);
        _workspace.Write(
            "main.c",
            $$"""
            #include <stdio.h>
            #include "model.c"
            int main(void) {
                double points[][2] = {{points.Replace('[', '{').Replace(']', '}')}}, r[6], outside[] = {4, 11};
                for (int k = 0; k < {{s_points.Length}}; k++)
                    for (int j = surrogate_evaluate(points[k], r, r + 2); j < 6; j++) printf("%.17g ", r[j]);
                fputs(surrogate_inputs[1], stderr);
                return surrogate_evaluate(outside, r, NULL) != 2;
            }
            """
        );
        (
            await _workspace.ExecuteAsync(
                Installed.Program("cc"),
                "-std=c99",
                "-Wall",
                "-Wextra",
                "-pedantic",
                "-Werror",
                "main.c",
                "-lm",
                "-o",
                "main"
            )
        ).Succeeded();
        Finished[] runs =
        [
            await _workspace.ExecuteAsync(_workspace["main"]),
            await _workspace.ExecuteAsync(
                Installed.Program("python3"),
                "-c",
                """
                import json, sys, model
                for point in json.loads(sys.argv[1]):
                    named = dict(zip(json.loads(sys.argv[2]), point))
                    print(*model.evaluate(**named, held=7).values(), *[slope for row in model.gradient(*point).values() for slope in row.values()], end=" ")
                """,
                points,
                names
            ),
            await _workspace.ExecuteAsync(
                Installed.Program("node"),
                "--input-type=module",
                "-e",
                """
                import { evaluate, gradient } from "./model.mjs";
                const [points, names] = process.argv.slice(1).map((text) => JSON.parse(text));
                console.log(points.flatMap((p) => [...Object.values(evaluate({ [names[0]]: p[0], [names[1]]: p[1] })), ...Object.values(gradient(p)).flatMap(Object.values)]).join(" "));
                """,
                points,
                names
            ),
        ];
        Assert.Equal(s_inputs[1], runs[0].Errors);
        Assert.All(runs, run => AssertAgrees(surrogate, run.Succeeded().Output.Trim().Split(' ').Select(Lab.Number)));
    }

    [SkippableFact]
    public async Task A_third_partys_basis_is_exported_without_its_plugin()
    {
        Compiler.Compile(_workspace["more/Bumps/Bumps.dll"], Compiler.BasisSource("bumps"));
        _workspace.Write(
            "s.toml",
            "basis.name = 'bumps'\ngrid.level = 4\noutputs.f = 'exp(x)'\nparameters.x = { lower = 0, upper = 2 }"
        );
        (await _workspace.RunAsync("run", "s.toml", "--plugins", "more")).Succeeded();
        _workspace.Write(
            "model.py",
            (await _workspace.RunAsync("export", "s.results", "--to", "python")).Succeeded().Output
        );
        Finished python = await _workspace.ExecuteAsync(
            Installed.Program("python3"),
            "-c",
            "import model; print(model.evaluate(x=0.7)['f'])"
        );
        Assert.Equal(
            Surrogate.Load(_workspace["s.results/surrogate.json"]).Value(0.7),
            Lab.Number(python.Succeeded().Output),
            1e-10
        );
    }

    private static async Task<Surrogate> FitAsync(string basis, int degree) =>
        (
            await new StudyDefinition()
                .Parameter(s_inputs[0], 2, 6)
                .Parameter("held", 7, 7)
                .Parameter(s_inputs[1], 1e-3, 10, Scale.Log)
                .Budget(90)
                .With($"basis.name={basis}", $"basis.degree={degree}")
                .Function(["f", "__proto__"], (x, _) =>
                    Task.FromResult<double[]>([
                        Math.Sin(x[s_inputs[0]]) * Math.Log(x[s_inputs[1]]),
                        Math.Sqrt(x[s_inputs[0]] + x[s_inputs[1]]),
                    ])
                )
                .RunAsync()
        ).Surrogate!;

    private static void AssertAgrees(Surrogate surrogate, IEnumerable<double> numbers) =>
        Assert.Equal(
            s_points.SelectMany(point =>
            {
                double[] own = new double[6];
                surrogate.Evaluate(point, own.AsSpan(0, 2), own.AsSpan(2));
                return own;
            }),
            numbers,
            (a, b) => Math.Abs(a - b) <= 1e-10 * Math.Max(1, Math.Abs(a))
        );
}
