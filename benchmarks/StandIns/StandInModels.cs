using MathNet.Numerics.Statistics;
using PluginSparse.Algebra;
using PluginSparse.Host.Formulas;
using PluginSparse.Host.Settings;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Benchmarks;

/// <summary>A formula over a box, written as a study would have it: "a=0:1 b=2:5".</summary>
internal sealed record StandInModel(string Name, string Formula, string Box)
{
    public ParameterSpace Space { get; } = new(Box.Split(' ').Select(ParameterOf));

    /// <summary>The model as a function of a point of the unit cube.</summary>
    public Func<double[], double> Function()
    {
        string[] names = [.. Space.Parameters.Select(parameter => parameter.Name)];
        Setting text = TomlSettings.Parse($"f = \"{Formula}\"", Name).Find("f")!;
        Formula formula = new FormulaParser(text, names).ParseFormula();
        return unit => formula.Evaluate(Space.FromUnit(unit));
    }

    /// <summary>Runs at points that are drawn at random.</summary>
    public RunTable Sample(int count, int seed)
    {
        var random = new Random(seed);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => random.NextPoint(Space.Dimension))];
        return new RunTable
        {
            Space = Space,
            Outputs = ["f"],
            Points = points,
            Values =
            [
                [.. points.Select(Function())],
            ],
        };
    }

    /// <summary>The RMS error at some runs, over their standard deviation.</summary>
    public static double RelativeError(IPredictor predictor, RunTable runs) =>
        Vectors.Distance(predictor.PredictEach(runs.Points, 1)[0], runs.Values[0])
        / Math.Sqrt(runs.Points.Count)
        / Deviation(runs);

    public static double Deviation(RunTable runs) => runs.Values[0].PopulationStandardDeviation();

    private static Parameter ParameterOf(string text)
    {
        string[] parts = text.Split('=', ':');
        var culture = System.Globalization.CultureInfo.InvariantCulture;
        return new Parameter(parts[0], double.Parse(parts[1], culture), double.Parse(parts[2], culture));
    }
}

/// <summary>The functions on which stand-ins are measured, by set.</summary>
internal static class StandInModels
{
    private const string PistonForce = "(P0*S + 19.62*M - k*V0/S)";
    private const string PistonVolume = $"(S/(2*k)*(sqrt({PistonForce}^2 + 4*k*P0*V0*Ta/T0) - {PistonForce}))";
    private const string Gain = "(b*(Rc2 + 9))";

    public static Dictionary<string, StandInModel[]> Sets { get; } =
        new()
        {
            // Standard test models of computer experiments. The methods were tuned on these and on the next set.
            ["engineering"] =
            [
                new("ishigami", "sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)", Cube(3, -3.14159, 3.14159)),
                new("friedman", "10*sin(pi*a*b) + 20*(c - 0.5)^2 + 10*d + 5*g", Cube(5)),
                new(
                    "otl-circuit",
                    $"((12*Rb2/(Rb1 + Rb2) + 0.74)*{Gain} + 11.35*Rf + 0.74*Rf*{Gain}/Rc1)/({Gain} + Rf)",
                    "Rb1=50:150 Rb2=25:70 Rf=0.5:3 Rc1=1.2:2.5 Rc2=0.25:1.2 b=50:300"
                ),
                new(
                    "piston",
                    $"2*pi*sqrt(M/(k + S^2*P0*V0*Ta/(T0*{PistonVolume}^2)))",
                    "M=30:60 S=0.005:0.02 V0=0.002:0.01 k=1e3:5e3 P0=9e4:1.1e5 Ta=290:296 T0=340:360"
                ),
                new(
                    "borehole",
                    "2*pi*Tu*(Hu - Hl)/(log(r/rw)*(1 + 2*L*Tu/(log(r/rw)*rw^2*Kw) + Tu/Tl))",
                    "rw=0.05:0.15 r=100:5e4 Tu=63070:115600 Hu=990:1110 Tl=63.1:116 Hl=700:820 L=1120:1680 Kw=9855:12045"
                ),
                new(
                    "wing-weight",
                    "0.036*Sw^0.758*Wf^0.0035*(A/cos(La*pi/180)^2)^0.6*q^0.006*ta^0.04"
                        + "*(100*tc/cos(La*pi/180))^(-0.3)*(Nz*Wd)^0.49 + Sw*Wp",
                    "Sw=150:200 Wf=220:300 A=6:10 La=-10:10 q=16:45 ta=0.5:1 tc=0.08:0.18 Nz=2.5:6 Wd=1700:2500"
                        + " Wp=0.025:0.08"
                ),
            ],
            ["awkward"] =
            [
                new("hidden-interaction", "a + sin(5*a*b)", Cube(2)),
                new("centred-product", "a + 20*(a - 0.5)*(b - 0.5)*(c - 0.5)", Cube(3)),
                new("slanted-kink", "abs(a + 0.7*b - 0.8) + 0.3*c", Cube(3)),
                new(
                    "axis-kinks",
                    "(abs(4*a - 1.7) + 0.5)*(abs(4*b - 2.3) + 1)*(abs(4*c - 2) + 4)*(abs(4*d - 1) + 9)",
                    Cube(4)
                ),
                new("larger-of-two", "max(a*b + 0.2*c, 0.6 - a^2 + 0.3*d)", Cube(4)),
                new("plateau", "max(0, a + b*c - 0.7)^2", Cube(3)),
                new("narrow-peak", "0.3*a + exp(-40*((a - 0.3)^2 + (b - 0.65)^2))", Cube(2)),
                new("corner-peak", "(1 + 1.5*a + b + 0.7*c + 0.4*d)^(-5)", Cube(4)),
                new("resonance", "1/sqrt((1 - w^2)^2 + (2*z*w)^2)", "w=0.2:2 z=0.08:0.5"),
                new("front", "tanh(12*(a - 0.4 - 0.3*sin(3*b))) + 0.2*c", Cube(3)),
                new("wave", "cos(1 + 3*a + 2.5*b + 2*c + 1.5*d + g)", Cube(5)),
                new(
                    "branin",
                    "(y - 5.1*x^2/(4*pi^2) + 5*x/pi - 6)^2 + 10*(1 - 1/(8*pi))*cos(x) + 10",
                    "x=-5:10 y=0:15"
                ),
                new("ripples", "a^2 + b + 0.05*sin(40*a)*cos(33*b) + 0.5*c*a", Cube(3)),
                new(
                    "arm",
                    "sqrt((a + b*cos(p) + c*cos(p + q))^2 + (b*sin(p) + c*sin(p + q))^2)",
                    "a=0:1 b=0:1 c=0:1 p=0:6.28 q=0:6.28"
                ),
                new("root", "sqrt(x)*sin(6*x)", "x=0:2"),
                new(
                    "oscillator",
                    "3*r - abs(2*F/(c1 + c2)*sin(sqrt((c1 + c2)/m)*t/2))",
                    "m=0.8:1.2 c1=0.7:1.3 c2=0.07:0.13 r=0.35:0.65 F=0.4:1.6 t=0.4:1.6"
                ),
            ],

            // Nothing was tuned on these.
            ["held-out"] =
            [
                new(
                    "cantilever",
                    "4e6/(E*w*t)*sqrt((Y/t^2)^2 + (X/w^2)^2)",
                    "E=2.5e7:3.3e7 X=200:800 Y=700:1300 w=2:4 t=2:4"
                ),
                new("short-column", "1 - 4*M/(b*h^2*Y) - (P/(b*h*Y))^2", "M=1200:2800 P=300:700 Y=3:7 b=5:15 h=15:25"),
                new("impedance", "atan((w*L - 1/(w*C))/R)", "R=20:100 w=125:1760 L=0.05:1 C=1e-6:1.1e-5"),
                new(
                    "heat-exchanger",
                    "(1 - exp(-U*A/m*(1 - r)))/(1 - r*exp(-U*A/m*(1 - r)))",
                    "U=0.2:2 A=1:4 m=0.5:3 r=0.1:0.9"
                ),
                new("reactor", "c0*(1 - exp(-t*exp(k - E/T)))", "c0=0.5:2 t=1:20 k=9:10 E=3800:4400 T=300:380"),
                new(
                    "pipe-friction",
                    "L/D*v^2/log(r/(3.7*D) + 5.74/(v*D/nu)^0.9)^2",
                    "L=10:100 D=0.02:0.3 v=0.5:4 r=1e-6:5e-4 nu=5e-7:2e-6"
                ),
                new(
                    "dette-pepelyshev",
                    "4*(a - 2 + 8*b - 8*b^2)^2 + (3 - 4*b)^2 + 16*sqrt(c + 1)*(2*c - 1)^2",
                    Cube(3)
                ),
                new("park", "a/2*(sqrt(1 + (b + c^2)*d/a^2) - 1) + (a + 3*d)*exp(1 + sin(c))", Cube(4, 0.01, 1)),
                new(
                    "two-bumps",
                    "exp(-9*((a - 0.25)^2 + (b - 0.3)^2 + (c - 0.6)^2))"
                        + " - 0.7*exp(-25*((a - 0.7)^2 + (b - 0.75)^2 + (c - 0.3)^2))",
                    Cube(3)
                ),
                new("cone", "exp(-3*sqrt((a - 0.4)^2 + (b - 0.55)^2))", Cube(2)),
                new("weakest-link", "min(a + b, 1.6*c + 0.2, 1.5 - d*a)", Cube(4)),
                new("damped-swing", "exp(-z*t)*cos(w*t + p)", "z=0.1:0.6 t=0:4 w=1:3 p=0:1"),
                new("jump", "b + a^2 + 0.5*tanh(400*(a + 0.4*b - 0.7))", Cube(2)),
                new("hidden-pairs", "a + b + 6*sin(2*pi*c)*(d - 0.5)*g + 0.1*h*k", Cube(7)),
            ],
        };

    /// <summary>One that is very smooth, and one that is not.</summary>
    public static StandInModel[] EightParameters =>
        [
            Named("borehole"),
            new(
                "robot-arm",
                "hypot(a + b*cos(q) + c*cos(q + r) + d*cos(q + r + s), b*sin(q) + c*sin(q + r) + d*sin(q + r + s))",
                "a=0:1 b=0:1 c=0:1 d=0:1 p=0:6.28 q=0:6.28 r=0:6.28 s=0:6.28"
            ),
        ];

    public static StandInModel Named(string name) =>
        Sets.Values.SelectMany(set => set).Single(model => model.Name == name);

    private static string Cube(int dimension, double lower = 0, double upper = 1) =>
        string.Join(' ', "abcdghk"[..dimension].Select(name => Invariant($"{name}={lower}:{upper}")));
}
