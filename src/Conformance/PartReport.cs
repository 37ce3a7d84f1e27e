namespace PluginSparse.Conformance;

/// <summary>What the checks found for one part.</summary>
public sealed class PartReport
{
    internal PartReport(string kind, string name, IReadOnlyList<string> faults, IReadOnlyList<string> notes)
    {
        Kind = kind;
        Name = name;
        Faults = faults;
        Notes = notes;
    }

    /// <summary>The kind of the part, such as <c>basis</c>.</summary>
    public string Kind { get; }

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>Each broken promise, in words; empty if the part passes.</summary>
    public IReadOnlyList<string> Faults { get; }

    /// <summary>What could not be checked, and why.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The verdict, with a line for each fault and note.</summary>
    public override string ToString()
    {
        string verdict = Faults.Count == 0 ? "ok    " : "FAILED";
        IEnumerable<string> details = Faults.Concat(Notes.Select(note => $"note: {note}"));
        return string.Join("\n        ", details.Prepend($"{verdict}  {Kind} {Name}"));
    }
}

/// <summary>A part does not keep its contract.</summary>
/// <param name="message">The report.</param>
public sealed class ConformanceException(string message) : Exception(message);
