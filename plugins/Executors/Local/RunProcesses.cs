using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace PluginSparse.Executors.Local;

/// <summary>All processes of one run, found in /proc by a variable that they inherit or by their parents. Linux only.</summary>
internal sealed class RunProcesses(string folder)
{
    /// <summary>This variable finds descendants even after they have left the process tree.</summary>
    public const string Marker = "PLUGINSPARSE_RUN_DIR";

    // A process may start another just before it is killed.
    private const int MostRounds = 10;

    // In /proc/ID/stat, counted from the field after the name.
    private const int StartTimeField = 19;

    private static readonly TimeSpan s_firstPause = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan s_pauseAfterKill = TimeSpan.FromMilliseconds(10);

    private readonly byte[] _marker = Encoding.UTF8.GetBytes($"{Marker}={folder}\0");

    // The start time tells a process from a later one with the same number.
    private readonly HashSet<(int Id, string Start)> _known = [];

    /// <summary>Asks them to end, so that they can return a licence or save their state, and kills those that do not.</summary>
    /// <param name="root">The command itself, if it still runs.</param>
    /// <param name="grace">How long they may take.</param>
    public async Task EndAsync(int? root, TimeSpan grace)
    {
        List<int> alive = Find(root);
        alive.ForEach(id => Signals.Send(id, Signals.Terminate));
        var clock = Stopwatch.StartNew();
        while (alive.Count > 0 && clock.Elapsed < grace)
        {
            await Task.Delay(s_firstPause + (clock.Elapsed / 4));
            alive = Find(null);
        }

        for (int round = 0; alive.Count > 0 && round < MostRounds; round++)
        {
            alive.ForEach(id => Signals.Send(id, Signals.Kill));
            await Task.Delay(s_pauseAfterKill);
            alive = Find(null);
        }
    }

    private static byte[] Read(int id, string file)
    {
        try
        {
            return File.ReadAllBytes(Invariant($"/proc/{id}/{file}"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It has ended meanwhile, or belongs to someone else.
            return [];
        }
    }

    // proc(5): after the name in brackets come the state and the parent, and in the 20th place the start time.
    private static IEnumerable<(int Id, string Start, int Parent)> Living()
    {
        foreach (string entry in Directory.EnumerateDirectories("/proc"))
        {
            if (!int.TryParse(Path.GetFileName(entry), CultureInfo.InvariantCulture, out int id))
            {
                continue;
            }

            string status = Encoding.Latin1.GetString(Read(id, "stat"));
            string[] fields = status[(status.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (fields.Length > StartTimeField && fields[0] != "Z" && id != Environment.ProcessId)
            {
                yield return (id, fields[StartTimeField], int.Parse(fields[1], CultureInfo.InvariantCulture));
            }
        }
    }

    private List<int> Find(int? root)
    {
        if (!OperatingSystem.IsLinux())
        {
            return [];
        }

        var living = Living().ToList();
        var children = living.ToLookup(process => process.Parent);
        var found = living.FindAll(process =>
            process.Id == root || _known.Contains((process.Id, process.Start)) || IsMarked(process.Id)
        );
        for (int k = 0; k < found.Count; k++)
        {
            _known.Add((found[k].Id, found[k].Start));
            found.AddRange(children[found[k].Id].Except(found).ToList());
        }

        return found.ConvertAll(process => process.Id);
    }

    private bool IsMarked(int id) => Read(id, "environ").AsSpan().IndexOf(_marker) >= 0;
}
