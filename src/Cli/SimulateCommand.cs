using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Files;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Studies;

namespace PluginSparse.Cli;

/// <summary>What a cluster job runs for an application's built-in model.</summary>
internal static class SimulateCommand
{
    // The study is written by the host, which escapes characters, so it may be larger than the user's own.
    private const int MaxStudyBytes = 1 << 24;

    private static readonly Argument<string> s_study = new("STUDY") { Description = "The study file." };
    private static readonly Argument<double[]> s_values = new("VALUES")
    {
        Description = "The value of each of the model's parameters.",
    };

    public static Command Create()
    {
        var command = new Command("simulate", "Computes one run of an application's built-in model.")
        {
            s_study,
            s_values,
        };
        command.Hidden = true;
        command.SetAction(Simulate);
        return command;
    }

    private static void Simulate(ParseResult arguments)
    {
        using var terminal = new Terminal();
        using ServiceProvider services = Tool.Services(arguments, terminal);
        var definition = StudyDefinition.Parse(InputFile.ReadText(arguments.GetRequiredValue(s_study), MaxStudyBytes));
        var study = new CheckedStudy(definition, services.GetRequiredService<PartCatalog>());
        ParameterSpace space = study.Study.Space;
        double[] point = arguments.GetRequiredValue(s_values);
        bool fits = point.Length == space.Parameters.Count && space.Contains(point);
        if (!fits || study.Model?.Simulate is not { } simulate)
        {
            throw new InputException("The study has no built-in model, or the values do not fit its parameters.");
        }

        Console.WriteLine(string.Join(' ', simulate(point, CancellationToken.None).Select(Numbers.Exact)));
    }
}
