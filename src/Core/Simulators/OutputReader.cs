using System.Text;
using PluginSparse.Files;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Simulators;

/// <summary>
/// Finds a simulator's outputs in a text of any length, in bounded memory. It knows lines such as <c>name = value</c>,
/// JSON, tables with a header, and bare numbers on the last line. A number counts only if its whole token is one.
/// </summary>
public sealed class OutputReader
{
    private const int PieceLength = 1 << 14;

    // A text up to this length is held whole, so that it can be kept for an executor that writes no log.
    private const int LongestHeld = 1 << 18;
    private const int TailLength = 600;
    private const int TailLines = 4;

    private readonly Lock _lock = new();
    private readonly IReadOnlyList<string> _names;
    private readonly TextScan _scan;
    private readonly StringBuilder _end = new();
    private bool _isHeldWhole = true;

    /// <summary>A reader of these outputs. Given a study's <see cref="Simulator.Outputs"/>, it follows the study's rules.</summary>
    /// <param name="names">The outputs to look for.</param>
    public OutputReader(IReadOnlyList<string> names)
    {
        _names = names;
        Simulator = (names as OutputNames)?.Simulator;
        IReadOnlyDictionary<string, ReadRule> rules = Simulator?.Rules ?? new Dictionary<string, ReadRule>();
        _scan = new TextScan(names, rules, Simulator?.NumberStyle ?? new NumberStyle());
    }

    /// <summary>Whose rules it follows, if anyone's.</summary>
    internal Simulator? Simulator { get; }

    /// <summary>All that was read; null if that is too long to hold.</summary>
    internal string? WholeText
    {
        get
        {
            lock (_lock)
            {
                return _isHeldWhole ? _end.ToString() : null;
            }
        }
    }

    /// <summary>Reads a stream to its end. The other members may be called meanwhile.</summary>
    public void Read(Stream stream)
    {
        TextReader text = InputFile.Decode(stream);
        char[] piece = new char[PieceLength];
        for (int count = text.Read(piece); count > 0; count = text.Read(piece))
        {
            lock (_lock)
            {
                Hold(piece.AsSpan(0, count));
                _scan.Lines.Add(piece.AsSpan(0, count));
            }
        }

        lock (_lock)
        {
            _scan.Lines.End();
        }
    }

    /// <summary>The last few lines that are not empty, fit for a message.</summary>
    public string LastLines()
    {
        lock (_lock)
        {
            int length = Math.Min(_end.Length, TailLength);
            string[] lines = _end.ToString(_end.Length - length, length)
                .Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            return Excerpt.Printable(string.Join(" | ", lines.TakeLast(TailLines)));
        }
    }

    /// <summary>The outputs, or a failure that says which is missing or cannot be read, and in which line.</summary>
    /// <param name="id">The number of the run.</param>
    /// <param name="source">What was read, for the message.</param>
    public RunOutcome Outcome(int id, string source)
    {
        lock (_lock)
        {
            return new Readings([.. _names.Select(name => _scan.Reading(name, source, source))]).Outcome(id);
        }
    }

    /// <inheritdoc cref="TextScan.Reading"/>
    internal OutputReading Reading(string name, string source, string description)
    {
        lock (_lock)
        {
            return _scan.Reading(name, source, description);
        }
    }

    private void Hold(ReadOnlySpan<char> text)
    {
        _end.Append(text);
        if (_end.Length > LongestHeld)
        {
            string tail = _end.ToString(_end.Length - TailLength, TailLength);
            _end.Clear().Append(tail);
            _isHeldWhole = false;
        }
    }
}
