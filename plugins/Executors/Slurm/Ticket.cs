using System.Globalization;

namespace PluginSparse.Executors.Slurm;

/// <summary>
/// Names a run's place in an array. It is in the run's folder before the array is submitted, so that a study which is
/// killed at any moment finds the job again.
/// </summary>
/// <param name="Name">The array's job name, which no other has.</param>
/// <param name="Index">The run's task.</param>
/// <param name="Content">A hash of what the run computes.</param>
/// <param name="Job">The array's number, with ;CLUSTER if Slurm named one; null until it is known to be accepted.</param>
internal sealed record Ticket(string Name, int Index, string Content, string? Job)
{
    private const string Format = "1";

    public string? Cluster => Job?.Split(';').ElementAtOrDefault(1);

    /// <summary>The task as Slurm's commands name it.</summary>
    public string Task => Invariant($"{Job?.Split(';')[0] ?? Name}_{Index}");

    /// <summary>Null if there is none, or it is damaged.</summary>
    public static Ticket? Read(string path)
    {
        string[] words = File.Exists(path) ? File.ReadAllText(path).Split(' ', StringSplitOptions.TrimEntries) : [];
        if (
            words is not [Format, string name, string index, string content, string job]
            || !int.TryParse(index, CultureInfo.InvariantCulture, out int task)
        )
        {
            return null;
        }

        return new Ticket(name, task, content, job.Length > 0 ? job : null);
    }

    public void Write(string path)
    {
        File.WriteAllText(path + ".tmp", Invariant($"{Format} {Name} {Index} {Content} {Job}\n"));
        File.Move(path + ".tmp", path, overwrite: true);
    }
}
