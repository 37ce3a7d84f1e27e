using System.Globalization;
using System.Text;
using PluginSparse.Simulators.Reading;
using PluginSparse.Simulators.Templates;

namespace PluginSparse.Tests.Core.Simulators;

public class ReadingPropertyTests
{
    private static readonly string[] s_noise =
    [
        "Iteration 12 of 400: residual = 3.2e-05",
        "max drag = 77",
        "drag_old = 8.5, dragon: 3",
        "drag: computing",
        "# drag = 41",
        "Writing drag to forces.dat",
        "computing drag now",
        "{not JSON",
        "{\"status\": \"ok\", \"seconds\": 1.5}",
        "[####      ] 40%\r[######    ] 60%",
        "   1   2.5   3.5",
        "",
    ];

    private static readonly string[] s_layouts =
    [
        "drag = @",
        "DRAG:@",
        "  drag   =  @ N",
        "iter = 5  drag = @, lift = 2",
        "drag: AVG(v(a,b)*2)=@ FROM 0 TO 1",
        "drag @",
        "@ drag",
        "{\"drag\": \"@\", \"history\": [\n{\"drag\": 9}\n]}",
        "# step\tdrag\tlift\n1\t9\t9\n2\t@\t2\n\nEnd of table",
    ];

    [Fact]
    public void A_number_in_any_format_amid_noise_is_read_exactly_or_refused()
    {
        var random = new Random(13);
        for (int trial = 0; trial < 4000; trial++)
        {
            (string token, double value, bool isPlain) = PrintNumber(random);
            string line = Pick(random, s_layouts).Replace("@", token, StringComparison.Ordinal);
            string text = string.Join(
                Pick(random, ["\n", "\r\n"]),
                [.. random.GetItems(s_noise, 3), line, .. random.GetItems(s_noise, 3)]
            );

            OutputReading reading = Printed.Read(text, "drag");

            // Numbers below a table may be refused as further rows of it.
            bool mayRefuse = !isPlain || line.StartsWith('#');
            Assert.True(reading.Value == value || (mayRefuse && reading.Fault is not null), $"{reading}\n{text}");
        }
    }

    [Fact]
    public void No_text_makes_the_reader_throw()
    {
        var random = new Random(14);
        string[] parts =
        [
            .. "drag f = : , ; | { } [ ] \" ' \\ ( ) # - + . 1 234 e5 D nan k * \t \n \n \r \e[ − \0 \ud800".Split(' '),
            " ",
            " ",
        ];
        ReadRule?[] rules =
        [
            null,
            new()
            {
                After = "#",
                Take = Take.Max,
                Last = 2,
            },
            new() { Column = "drag", Take = Take.Mean },
            new()
            {
                Column = "2",
                After = "f",
                Before = "k",
            },
            new() { Path = "drag[-1].f" },
            new() { Pattern = "f(.*)", After = "=" },
        ];
        for (int trial = 0; trial < 12_000; trial++)
        {
            var style = new NumberStyle
            {
                Suffixes = (NumberSuffixes)random.Next(3),
                DecimalMark = Pick<char?>(random, [null, '.', ',']),
            };
            string text = Mutate(random, Pick(random, s_layouts).Replace("@", "1.5", StringComparison.Ordinal), parts);
            OutputReading reading = Printed.Read(text, "drag", Pick(random, rules), style);
            Assert.True(reading.Fault is not null || double.IsFinite(reading.Value), text);
        }
    }

    [Fact]
    public void No_template_makes_the_filler_throw_and_one_without_placeholders_stays_as_it_is()
    {
        var random = new Random(15);
        string[] parts = "{ } {x xy : . 999 12 0 e f g d s # + < ^ $ @ \n \0 é id".Split(' ');
        for (int trial = 0; trial < 6000; trial++)
        {
            var simulator = new Simulator
            {
                Parameters = ["x", "xy"],
                Outputs = [],
                WorkingFolder = ".",
                Placeholder = Pick(random, ["{NAME}", "@NAME@", "$NAME"]),
            };
            double[] point = [BitConverter.Int64BitsToDouble(random.NextInt64(0x7FE0L << 48)), -random.NextDouble()];
            string text = Mutate(random, "a {x:10.4f} @xy:.3e@ $x:g", parts);
            byte[] template = Pick(random, [Encoding.UTF8, Encoding.Unicode])
                .GetBytes(Pick(random, ["", "\uFEFF"]) + text);

            byte[] filled = new RunValues(simulator, new RunRequest(1, point, "run")).FillTemplate(template);
            byte[] untouched = new RunValues(
                simulator with
                {
                    Placeholder = "<<NAME>>",
                },
                new(1, point, "run")
            ).FillTemplate(template);

            Assert.NotEmpty(filled);
            Assert.Equal(template, untouched);
        }
    }

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    private static string Mutate(Random random, string text, string[] parts)
    {
        for (int edit = random.Next(12); edit > 0; edit--)
        {
            int at = random.Next(text.Length + 1);
            text = text.Remove(at, Math.Min(random.Next(2), text.Length - at)).Insert(at, Pick(random, parts));
        }

        return text;
    }

    // The token, the number that it stands for, and whether it is plain enough that it has to be read.
    private static (string Token, double Value, bool IsPlain) PrintNumber(Random random)
    {
        double drawn = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 9));
        string Write(string format) => drawn.ToString(format, CultureInfo.InvariantCulture);
        double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        string plain = Write(Pick(random, ["R", "F0", "F6", "e3", "E15", "+0.0###E+00;-0.0###E+00", ".00000E+00"]));
        string grouped = Write("N2");
        return random.Next(12) switch
        {
            0 => (plain.Replace('E', 'D'), Parse(plain), true),
            1 => (Write("F4") + "-105", Parse(Write("F4") + "e-105"), true),
            2 => (Write("F4") + "p", Parse(Write("F4") + "e-12"), false),
            3 => (Write("F1") + "Meg", Parse(Write("F1") + "e6"), false),
            4 => (plain.Replace('.', ','), Parse(plain), false),
            5 => (
                grouped.Replace(",", Pick(random, [",", " ", "'", "\u00A0"]), StringComparison.Ordinal),
                Parse(grouped),
                false
            ),
            6 => (Write("F2") + " x 10^3", Parse(Write("F2") + "e3"), false),
            7 => (Pick(random, ["NaN", "-inf", "*******", "-1.#IND"]), double.NaN, false),
            _ => (plain, Parse(plain), true),
        };
    }
}
