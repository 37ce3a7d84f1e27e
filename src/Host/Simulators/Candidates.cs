using System.Text.RegularExpressions;
using PluginSparse.Host.Settings;
using PluginSparse.Simulators;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Host.Simulators;

/// <summary>A number in a run's output that the user may have meant, and the rule that reads it.</summary>
internal sealed record Candidate(ReadRule Rule, OutputReading Reading);

/// <summary>Looks through all that a run has written for labelled numbers, to offer rules for an output that is missing.</summary>
internal sealed class Candidates
{
    private const int MostOffered = 5;
    private const int MostTested = 20;
    private const int MostFiles = 300;
    private const long LargestFile = 64 << 20;

    private readonly Simulator _simulator;
    private readonly string _folder;
    private readonly List<(string Label, ReadRule Rule)> _labels = [];

    public Candidates(Simulator simulator, string folder)
    {
        _simulator = simulator;
        _folder = folder;
        foreach (string path in WrittenFiles().Take(MostFiles))
        {
            string name = Path.GetRelativePath(folder, path);
            foreach ((ReadRule rule, string label) in LabelFinder.In(path))
            {
                _labels.Add((label, rule with { File = FileKey(name) }));
            }
        }
    }

    /// <summary>The likeliest first. Each rule has been tried, and gives the number that is shown with it.</summary>
    /// <param name="output">The output that could not be read.</param>
    public IEnumerable<Candidate> For(string output)
    {
        // Among labels that are equally like the name, results tend to be printed last.
        ReadRule? own = _simulator.Rules.GetValueOrDefault(output);
        string[] wanted = [.. new[] { output, own?.Column, own?.Path }.OfType<string>()];
        (int Likeness, ReadRule Rule)[] ranked =
        [
            .. Enumerable
                .Reverse(_labels)
                .Select(found => (Likeness: wanted.Max(name => Likeness(name, found.Label)), found.Rule))
                .OrderByDescending(found => found.Likeness),
        ];
        bool anyIsAlike = ranked is [{ Likeness: > 0 }, ..];
        return ranked
            .Where(found => found.Likeness > 0 || !anyIsAlike)
            .Take(MostTested)
            .Select(found => Test(output, found.Rule))
            .Where(candidate => candidate.Reading.Fault is null)
            .Take(MostOffered);
    }

    private static int Likeness(string name, string label)
    {
        string[] words = Regex.Split(label.ToLowerInvariant(), @"[\W_]+");
        string[] nameWords = [.. Regex.Split(name.ToLowerInvariant(), @"[\W_]+").Where(word => word.Length > 0)];
        string whole = string.Concat(nameWords);
        bool[] testsByWeight =
        [
            nameWords.Any(part => part.Length > 2 && string.Concat(words).Contains(part, StringComparison.Ordinal)),
            Spelling.Nearest(whole, words.Append(string.Concat(words))) is not null,
            nameWords.All(words.Contains),
            string.Concat(words) == whole,
        ];
        return Array.LastIndexOf(testsByWeight, true) + 1;
    }

    // A shared file is offered under its own name, and not as the copy that the run keeps of it.
    private static string? FileKey(string name) =>
        name switch
        {
            OutputFiles.Log => null,
            _ when Path.GetDirectoryName(name) == OutputFiles.KeptFolder => Uri.UnescapeDataString(
                Path.GetFileName(name)
            ),
            _ => name.Replace(Path.DirectorySeparatorChar, '/'),
        };

    // Those nearest the top come first. Links and hidden files are left out.
    private IEnumerable<string> WrittenFiles()
    {
        var start = RunStart.Read(_folder);
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
        };
        return new DirectoryInfo(_folder)
            .EnumerateFiles("*", options)
            .Where(file => file.Length is > 0 and <= LargestFile && start?.WasThere(file.FullName) != true)
            .Select(file => file.FullName)
            .OrderBy(path => path.AsSpan().Count(Path.DirectorySeparatorChar))
            .ThenBy(path => path, StringComparer.Ordinal);
    }

    private Candidate Test(string output, ReadRule rule)
    {
        Simulator trial = _simulator with
        {
            Outputs = [output],
            Rules = new Dictionary<string, ReadRule> { [output] = rule },
        };
        var run = new RunRequest(0, new double[trial.Parameters.Count], _folder);
        return new Candidate(rule, new RunFiles(trial, run).ReadKept().Outputs[0]);
    }
}
