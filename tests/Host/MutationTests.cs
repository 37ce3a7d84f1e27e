using System.Text;
using System.Text.RegularExpressions;
using PluginSparse.Files;
using PluginSparse.Host.Export;
using PluginSparse.Host.Results;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Host;

/// <summary>Whatever is done to an input, it loads or is refused with an <see cref="InputException"/>, which is exit code 2.</summary>
public sealed class MutationTests : IDisposable
{
    private const string Study = """
        minimize = "(x - 1)^2 + g / max(y, 2) - sin(pi * n)"
        subject_to = ["x + n <= 4"]
        seed = 3
        start = { x = 1, y = 2, n = 1 }
        [parameters]
        x = { lower = -1.5, upper = 2 }
        y = { lower = 1e-3, upper = 10, scale = "log" }
        n = { lower = 0, upper = 3, integer = true }
        [outputs]
        g = "sqrt(abs(x)) + y"
        [basis]
        name = "bspline"
        degree = 3
        [grid]
        boundary = 1
        [refinement]
        adaptivity = 0.15
        """;

    private static readonly int s_rounds = int.TryParse(
        Environment.GetEnvironmentVariable("PLUGINSPARSE_TEST_MUTATIONS"),
        out int rounds
    )
        ? rounds
        : 250;

    private static readonly string[] s_words =
    [
        "",
        "0",
        "-1",
        "1",
        "2",
        "1e308",
        "-1e308",
        "1e-320",
        "2147483648",
        "1e999",
        "nan",
        "null",
        "true",
        "[]",
        "{}",
        "[[",
        "\"",
        "\"\"",
        ",",
        ";",
        "\n",
        "\0",
        "\uFEFF",
        "é",
        "\\",
        "(",
        ")",
        "^",
        "-",
        ".",
        "=",
        "`",
    ];

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public Task Studies() => MutateAsync("s.toml", Study, path => StudyDefinition.Load(path).Budget(8).RunAsync());

    [Fact]
    public Task Formulas() =>
        MutateAsync("f.txt", "-x1^2 + atan2(x2, 1.5e-3) ** (2 / min(x1, pi, `x2`)) <= 3", path =>
            Installed.Cube(2).Minimize("x1").SubjectTo(InputFile.ReadText(path, 1000)).Budget(4).RunAsync()
        );

    [Fact]
    public async Task Tables()
    {
        Surrogate surrogate = await Installed.Cube(2).SurrogateAsync("x1 * x2", "grid.level=2");
        var table = new SurrogateTable(surrogate, new TableOptions { Gradient = true, Deviation = true });
        await MutateAsync("p.csv", "Points\r\nnote;X2;x1\r\n\"a;b\";0,5;0,25\r\n;;\r\nc;1;1e-3\r\n", path =>
        {
            using var reader = new CsvReader(path, table.Columns);
            table.Write(reader, TextWriter.Null);
            return Task.CompletedTask;
        });
    }

    [Fact]
    public async Task Surrogates()
    {
        (await Installed.Cube(2, 1, 2).SurrogateAsync("x1 * x2", "grid.level=3", "parameters.x2.scale=log")).Save(
            _workspace["good.json"]
        );
        await MutateAsync(
            "s.json",
            await File.ReadAllTextAsync(_workspace["good.json"]),
            path =>
            {
                var surrogate = Surrogate.Load(path);
                int d = surrogate.Inputs.Count,
                    outputs = surrogate.Outputs.Count;
                surrogate.Evaluate(
                    [.. surrogate.Inputs.Select(input => input.FromUnit(0.3))],
                    new double[outputs],
                    new double[outputs * d],
                    new double[outputs * d * d]
                );
                ResultJson.Text(ResultJson.Of(surrogate, Analysis.Of(surrogate)));
                SourceExport.Write(surrogate, "c", TextWriter.Null);
                return Task.CompletedTask;
            },
            4
        );
    }

    [Fact]
    public async Task Surrogates_of_any_kind()
    {
        MixedSurrogate.Create().Save(_workspace["good.json"]);
        await MutateAsync("s.json", await File.ReadAllTextAsync(_workspace["good.json"]), UseAsync, 4);

        static Task UseAsync(string path)
        {
            var surrogate = Surrogate.Load(path);
            double[] point = [.. surrogate.Inputs.Select(input => input.FromUnit(0.3))];
            double[] values = new double[surrogate.Outputs.Count];
            surrogate.Evaluate(point, values, new double[values.Length * point.Length]);
            surrogate.EvaluateDeviations(point, values, new double[values.Length]);
            SourceExport.Write(surrogate, "c", TextWriter.Null);
            return Task.CompletedTask;
        }
    }

    [Fact]
    public async Task Journals()
    {
        StudyDefinition study = Installed
            .Cube(2)
            .Function("f", x => x["x1"] < 0.3 ? double.NaN : x["x1"] + x["x2"])
            .Minimize("f")
            .Budget(6);
        await study.RunAsync(_workspace["out"]);
        await MutateAsync("out/journal.jsonl", await File.ReadAllTextAsync(_workspace["out/journal.jsonl"]), _ =>
            study.RunAsync(_workspace["out"])
        );
    }

    private static byte[] Mutated(string text, Random random)
    {
        for (int edits = random.Next(1, 3); edits > 0; edits--)
        {
            MatchCollection tokens = Regex.Matches(text, @"[\w.+-]+|\W");
            Match token = tokens[random.Next(tokens.Count)],
                number =
                    tokens.Where(own => char.IsDigit(own.Value[^1])).OrderBy(_ => random.Next()).FirstOrDefault()
                    ?? token;
            (Match place, string word) = random.Next(4) switch
            {
                0 => (number, s_words[random.Next(10)]),
                1 => (token, tokens[random.Next(tokens.Count)].Value),
                2 => (token, token.Value + s_words[random.Next(s_words.Length)]),
                _ => (token, s_words[random.Next(s_words.Length)]),
            };
            text = text[..place.Index] + word + text[(place.Index + place.Length)..];
        }

        byte[] bytes = Encoding.UTF8.GetBytes(text);
        bytes[random.Next(bytes.Length)] ^= (byte)(random.Next(8) == 0 ? 1 << random.Next(8) : 0);
        return random.Next(10) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }

    private async Task MutateAsync(string name, string text, Func<string, Task> use, int effort = 1)
    {
        await use(_workspace.Write(name, text));
        int refused = 0;
        for (int seed = 0; seed < effort * s_rounds; seed++)
        {
            await File.WriteAllBytesAsync(_workspace[name], Mutated(text, new Random(seed)));
            Exception? error = await Record.ExceptionAsync(() =>
                Task.Run(() => use(_workspace[name])).WaitAsync(TimeSpan.FromMinutes(1))
            );
            Assert.True(
                error is null or InputException,
                $"Seed {seed}: {error}\n{await File.ReadAllTextAsync(_workspace[name])}"
            );
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, (effort * s_rounds) - 1);
    }
}
