using PluginSparse.Files;

namespace PluginSparse.Simulators.Reading;

/// <summary>What was read for one output.</summary>
/// <param name="Name">The output.</param>
/// <param name="Source">The file, as the user would name it.</param>
/// <param name="Finding">Its number, or why that was refused; null if it is missing.</param>
/// <param name="Absence">If it is missing, a clause that says from where.</param>
internal sealed record OutputReading(string Name, string Source, Finding? Finding, string Absence)
{
    public const string FaultStart = "the output '";

    public double Value => Finding is { Fault: null } ? Finding.Value : double.NaN;

    public string Place => Invariant($"{Source}:{Finding?.Line}");

    /// <summary>Why there is no number; null if there is one.</summary>
    public string? Fault =>
        Finding switch
        {
            null => Absence,
            { Fault: null } => null,
            _ => $"{FaultStart}{Name}' {Finding.Fault}, at {Place}: {Excerpt.Of(Finding.Text)}."
                + (Finding.Cure is null ? "" : $" {Finding.Cure}"),
        };
}

/// <summary>All outputs of a run, in the study's order.</summary>
internal sealed record Readings(IReadOnlyList<OutputReading> Outputs)
{
    public const string UnwrittenStart = "it did not write the ";

    /// <summary>Whether a run with this failure had ended well, so that other rules might yet read it.</summary>
    public static bool IsFaultOfReading(string failure) =>
        failure.StartsWith(OutputReading.FaultStart, StringComparison.Ordinal)
        || failure.StartsWith(UnwrittenStart, StringComparison.Ordinal);

    public RunOutcome Outcome(int id)
    {
        string? fault = Outputs.Select(output => output.Fault).FirstOrDefault(fault => fault is not null);
        return fault is null
            ? RunOutcome.Success(id, [.. Outputs.Select(output => output.Value)])
            : RunOutcome.Failed(id, fault);
    }
}
