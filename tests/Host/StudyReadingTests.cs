using System.Globalization;

namespace PluginSparse.Tests.Host;

public class StudyReadingTests
{
    private const string Valid = """
        minimize = "f"
        budget = 20
        [parameters]
        x = { lower = 0, upper = 1 }
        [outputs]
        f = "x^2"

        """;

    [Theory]
    [InlineData("budget = 20", "budgt = 20", "study:2: budgt: unknown key. Did you mean 'budget'?")]
    [InlineData("budget = 20", "budget = \"20\"", "study:2: budget: must be a whole number")]
    [InlineData("budget = 20", "budget = 0", "study:2: budget: must be from 1 to")]
    [InlineData("budget = 20", "", "needs a budget")]
    [InlineData(
        "budget = 20",
        "budget = 20\nsubject_to = [\"x < 1\"]",
        "study:3: subject_to: column 3 of 'x < 1': a constraint needs <=, >= or =="
    )]
    [InlineData("budget = 20", "budget = 20\nstart = { x = 4 }", "study:3: start.x: must be a number from 0 to 1")]
    [InlineData("lower = 0", "lower = 2", "study:4: parameters.x: lower = 2 is above upper = 1. Swap them.")]
    [InlineData("lower = 0", "lowr = 0", "study:4: parameters.x.lowr: unknown key. Did you mean 'lower'?")]
    [InlineData("lower = 0", "lower = 0,5", "Write numbers with a decimal point")]
    [InlineData("lower = 0", "lower = nan", "study:4: parameters.x.lower: must be a finite number")]
    [InlineData("lower = 0", "lower = 0, scale = \"log\"", "study:4: parameters.x: a log scale needs lower above 0")]
    [InlineData("x = {", "seed = 3\nx = {", "study:4: parameters.seed: It belongs at the top")]
    [InlineData("x^2", "x^", "study:6: outputs.f: column 3 of 'x^': a number, a name or '(' is missing at the end")]
    [InlineData("x^2", "2x", "study:6: outputs.f: column 2 of '2x': an operator is missing")]
    [InlineData("x^2", "sinn(x)", "'sinn' is not a function. Did you mean 'sin'?")]
    [InlineData("x^2", "(x + y)", "'y' is not a parameter or an output")]
    [InlineData("x^2", "(x", "a ')' is missing")]
    [InlineData("x^2", "f + 1", "study:6: outputs.f: this formula depends on itself")]
    [InlineData("f = \"x^2\"", "x = \"1\"", "is already a parameter")]
    [InlineData(
        "",
        "[optimizer]\nname = \"bgfs\"",
        "study:8: optimizer.name: no optimizer named 'bgfs' is installed. Did you mean 'bfgs'?"
    )]
    [InlineData(
        "",
        "[refinement]\nadaptivty = 0.3",
        "study:8: refinement.adaptivty: unknown key. Did you mean 'adaptivity'?"
    )]
    [InlineData("", "[refinement]\nadaptivity = 3", "study:8: refinement.adaptivity: must be from 0 to 1")]
    [InlineData("", "[search]\nmethod = \"drect\"", "study:8: search.method: no search named 'drect'")]
    [InlineData("", "[grid]\nbudget = 3", "study:8: grid.budget: unknown key. It belongs at the top")]
    [InlineData("", "[basis]\ndegree = 4", "study:8: basis.degree: must be odd")]
    [InlineData("", "[basis]\ndegree = { z = 3 }", "study:8: basis.degree.z: unknown key")]
    [InlineData(
        "",
        "[basis]\ndegree = 1\n[optimizer]\nname = \"bfgs\"",
        "study:10: optimizer.name: 'bfgs' needs derivatives"
    )]
    [InlineData(
        "",
        "[hierarchizer]\nname = \"breadth-first\"",
        "study:8: hierarchizer.name: The hierarchizer 'breadth-first' cannot be used: it needs a fundamental basis"
    )]
    [InlineData("", "[hierarchizer]\nname = \"lu-sweeps\"", "it needs a downward-closed set of whole levels")]
    [InlineData(
        "",
        "[simulator]\ncommand = \"./solve {x}\"\noutputs = [\"y\"]",
        "study:8: simulator.command: the command starts without a shell"
    )]
    [InlineData(
        "",
        "[simulator]\ncommand = [\"a\"]\noutputs = [\"y\"]\ntemplates = [\"gone.inp\"]",
        "study:10: simulator.templates:"
    )]
    [InlineData(
        "",
        "[simulator]\ncommand = [\"a\"]\noutput = [\"y\"]",
        "study:9: simulator.output: unknown key. Did you mean 'outputs'?"
    )]
    [InlineData(
        "",
        "[simulator]\ncommand = [\"a\"]\noutputs = [\"y\"]\ncolour = 1",
        "study:10: simulator.colour: unknown key"
    )]
    public async Task A_fault_is_refused_with_its_line_and_cure_before_anything_is_written(
        string original,
        string replacement,
        string message
    )
    {
        using var workspace = new Workspace();
        string text =
            original.Length == 0 ? Valid + replacement : Valid.Replace(original, replacement, StringComparison.Ordinal);
        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<InputException>(() => Installed.Study(text).RunAsync(workspace["out"]))).Message
        );
        Assert.False(Directory.Exists(workspace["out"]));
    }

    [Fact]
    public async Task Input_past_the_limits_is_refused()
    {
        async Task Refused(string message, Func<StudyDefinition> study) =>
            Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => study().RunAsync())).Message);
        await Refused("needs 141,", () => Installed.Cube(10).With("outputs.f=x1", "grid.level=30"));
        await Refused("1 to 100 parameters", () => Installed.Cube(101).Minimize("x1").Budget(5));
        await Refused("nested deeper", () =>
            Installed.Cube(1).Minimize(new string('(', 5000) + "x1" + new string(')', 5000)).Budget(5)
        );
        await Refused("nested deeper", () => Installed.Cube(1).Minimize(new string('-', 5000) + "x1").Budget(5));
        await Refused("longer than the limit", () =>
            Installed.Cube(1).Minimize(string.Join('+', Enumerable.Repeat("x1", 50_000))).Budget(5)
        );
        await Refused("study", () => Installed.Study("a = " + new string('[', 200_000)));
        await Refused("study", () => Installed.Study("a = " + string.Concat(Enumerable.Repeat("{a=", 200_000))));
        await Refused("study", () => Installed.Study(string.Join('.', Enumerable.Repeat("a", 200_000)) + " = 1"));
    }

    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2 / 2**-1", 1024)]
    [InlineData("x - 1 - 1 + 12 / 2 / x * 2", 5)]
    [InlineData("min(x, 5, 4) + max(-x, abs(-1)) * sqrt(4)", 5)]
    [InlineData("sin(pi / 2) + log(exp(x)) + log10(1e3) + .5e1", 12)]
    [InlineData("`odd name` * later + mod(-1, x) + round(2.5)", 17)]
    public async Task Formulas_have_the_usual_meaning_in_any_locale(string formula, double value)
    {
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "~" },
        };
        StudyResult result = await new StudyDefinition()
            .Parameter("x", 3, 3)
            .Parameter("odd name", 2, 2)
            .Set("outputs.f", formula)
            .Set("outputs.later", "2*x")
            .Minimize("f")
            .Budget(5)
            .RunAsync();
        Assert.Equal(value, result.Best!.Objective, 1e-12);
    }

    [Fact]
    public async Task Keys_and_names_of_parts_may_be_in_any_letter_case()
    {
        StudyResult result = await Installed
            .Study(
                "Minimize = 'X'\r\nBUDGET = 9\r\n[Parameters]\r\nx = { Lower = 1, Upper = 2, Scale = 'Log' }\r\n[Optimizer]\r\nName = 'BFGS'",
                "search.method=Direct"
            )
            .RunAsync();
        Assert.Equal(1, result.Best!.Objective, 0.3);
    }
}
