using System.Reflection;
using System.Text.Json;
using PluginSparse.Host.Export;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Host;

public sealed class ExportTests : IDisposable
{
    private const string Mixed = "mixed";

    private static readonly string[] s_inputs = ["µ \"a\" */ '''\"\"\" \\", "</script>$(x)${y}??/@ORDER@ 😀"];

    // The third coordinate is the index of a label, for the surrogate that has one.
    private static readonly double[][] s_points =
    [
        [2, 1e-3, 0],
        [6, 10, 2],
        [4, 0.1, 1],
        [3.3, 0.0271, 1],
        [5.999, 7.5, 0],
        [3, 1.234, 2],
    ];

    private readonly Workspace _workspace = new();

    public static TheoryData<string, int> Bases => Installed.Bases(3);

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [MemberData(nameof(Bases))]
    [InlineData("not-a-knot", 7)]
    [InlineData(Mixed, 0)]
    public async Task CSharp_agrees_for_every_basis_and_kernel(string basis, int degree)
    {
        Surrogate surrogate = await FitAsync(basis, degree);
        string library = Compiler.Compile(_workspace["Exported.dll"], Source(surrogate, "csharp"));
        Type type = Assembly.Load(await File.ReadAllBytesAsync(library)).GetType("Surrogate")!;
        List<double> numbers = [];
        foreach (double[] point in Points(surrogate))
        {
            numbers.AddRange((double[])type.GetMethod("Evaluate")!.Invoke(null, [point])!);
            numbers.AddRange(((double[][])type.GetMethod("Gradient")!.Invoke(null, [point])!).SelectMany(row => row));
        }

        Assert.Equal(s_inputs, ((string[])type.GetField("Inputs")!.GetValue(null)!)[..2]);
        AssertAgrees(surrogate, numbers);
    }

    [SkippableTheory]
    [InlineData("not-a-knot-modified", 3)]
    [InlineData("hat", 1)]
    [InlineData(Mixed, 0)]
    public async Task Python_JavaScript_and_C_agree(string basis, int degree)
    {
        Surrogate surrogate = await FitAsync(basis, degree);
        Finished c = await RunCAsync(surrogate);
        Assert.Equal(s_inputs[1], c.Errors);
        foreach (Finished run in (Finished[])[c, await RunPythonAsync(surrogate), await RunJavaScriptAsync(surrogate)])
        {
            AssertAgrees(surrogate, run.Succeeded().Output.Trim().Split(' ').Select(Lab.Number));
        }
    }

    [SkippableFact]
    public async Task The_C_file_links_with_a_program_in_Cpp_as_either_language()
    {
        _workspace.Write("model.c", Source(await FitAsync("hat", 1), "c"));
        _workspace.Write(
            "main.cpp",
            """
            extern "C" int surrogate_evaluate(const double *point, double *values, double *gradients);
            extern "C" const double surrogate_lower[];
            int main() { double values[2]; return surrogate_evaluate(surrogate_lower, values, nullptr); }
            """
        );
        foreach (string language in (string[])["c", "c++"])
        {
            string compiler = Installed.Program("c++");
            (await _workspace.ExecuteAsync(compiler, "main.cpp", "-x", language, "model.c", "-o", "main")).Succeeded();
            (await _workspace.ExecuteAsync(_workspace["main"])).Succeeded();
        }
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
        Finished export = await _workspace.RunAsync("export", "s.results", "--to", "python");
        _workspace.Write("model.py", export.Succeeded().Output);
        const string Script = "import model; print(model.evaluate(x=0.7)['f'])";
        Finished python = await _workspace.ExecuteAsync(Installed.Program("python3"), "-c", Script);
        double expected = Surrogate.Load(_workspace["s.results/surrogate.json"]).Value(0.7);
        Assert.Equal(expected, Lab.Number(python.Succeeded().Output), 1e-10);
    }

    private static string Source(Surrogate surrogate, string language)
    {
        using var source = new StringWriter();
        SourceExport.Write(surrogate, language, source);
        return source.ToString();
    }

    private static double[][] Points(Surrogate surrogate) =>
        Array.ConvertAll(s_points, point => point[..surrogate.Inputs.Count]);

    // As JSON: each point by the names of its inputs, with labels as texts.
    private static string NamedPoints(Surrogate surrogate)
    {
        static object Cell(Parameter input, double value) => input.HasLabels ? input.Text(value) : value;
        return JsonSerializer.Serialize(
            s_points.Select(point =>
                surrogate.Inputs.Zip(point).ToDictionary(pair => pair.First.Name, pair => Cell(pair.First, pair.Second))
            )
        );
    }

    private static async Task<Surrogate> FitAsync(string basis, int degree)
    {
        if (basis == Mixed)
        {
            return MixedSurrogate.Create(s_inputs[0], s_inputs[1]);
        }

        static double[] Outputs(double x, double y) => [Math.Sin(x) * Math.Log(y), Math.Sqrt(x + y)];
        StudyResult result = await new StudyDefinition()
            .Parameter(s_inputs[0], 2, 6)
            .Parameter("held", 7, 7)
            .Parameter(s_inputs[1], 1e-3, 10, Scale.Log)
            .Budget(90)
            .With($"basis.name={basis}", $"basis.degree={degree}")
            .Function(["f", "__proto__"], (x, _) => Task.FromResult(Outputs(x[s_inputs[0]], x[s_inputs[1]])))
            .RunAsync();
        return result.Surrogate!;
    }

    private static void AssertAgrees(Surrogate surrogate, IEnumerable<double> numbers)
    {
        List<double> expected = [];
        foreach (double[] point in Points(surrogate))
        {
            double[] own = new double[2 + (2 * point.Length)];
            surrogate.Evaluate(point, own.AsSpan(0, 2), own.AsSpan(2));
            expected.AddRange(own);
        }

        Assert.Equal(expected, numbers, (a, b) => Math.Abs(a - b) <= 1e-10 * Math.Max(1, Math.Abs(a)));
    }

    private async Task<Finished> RunCAsync(Surrogate surrogate)
    {
        string points = JsonSerializer.Serialize(s_points).Replace('[', '{').Replace(']', '}');
        _workspace.Write("model.c", Source(surrogate, "c"));
        _workspace.Write(
            "main.c",
            $$"""
            #include <stdio.h>
            #include "model.c"
            int main(void) {
                double points[][3] = {{points}}, r[8], outside[] = {4, 11, 0};
                for (int k = 0; k < {{s_points.Length}}; k++)
                    for (int j = surrogate_evaluate(points[k], r, r + 2); j < 2 + 2 * SURROGATE_INPUT_COUNT; j++)
                        printf("%.17g ", r[j]);
                fputs(surrogate_inputs[1], stderr);
                return surrogate_evaluate(outside, r, NULL) != 2;
            }
            """
        );
        string[] arguments = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "main.c", "-lm", "-o", "main"];
        (await _workspace.ExecuteAsync(Installed.Program("cc"), arguments)).Succeeded();
        return await _workspace.ExecuteAsync(_workspace["main"]);
    }

    private Task<Finished> RunPythonAsync(Surrogate surrogate)
    {
        const string Script = """
            import json, sys, model
            for point in json.loads(sys.argv[1]):
                slopes = [slope for row in model.gradient(*point.values()).values() for slope in row.values()]
                print(*model.evaluate(**point, held=7).values(), *slopes, end=" ")
            """;
        _workspace.Write("model.py", Source(surrogate, "python"));
        return _workspace.ExecuteAsync(Installed.Program("python3"), "-c", Script, NamedPoints(surrogate));
    }

    private Task<Finished> RunJavaScriptAsync(Surrogate surrogate)
    {
        const string Script = """
            import { evaluate, gradient } from "./model.mjs";
            const slopes = (point) => Object.values(gradient(Object.values(point))).flatMap(Object.values);
            const numbers = (point) => [...Object.values(evaluate(point)), ...slopes(point)];
            console.log(JSON.parse(process.argv[1]).flatMap(numbers).join(" "));
            """;
        _workspace.Write("model.mjs", Source(surrogate, "javascript"));
        return _workspace.ExecuteAsync(
            Installed.Program("node"),
            "--input-type=module",
            "-e",
            Script,
            NamedPoints(surrogate)
        );
    }
}
