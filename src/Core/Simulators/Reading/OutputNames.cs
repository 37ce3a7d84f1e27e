using System.Collections;

namespace PluginSparse.Simulators.Reading;

/// <summary>
/// A simulator's <see cref="Simulator.Outputs"/>, which also lead back to its rules. An executor that knows of no rules
/// gives <see cref="OutputReader"/> just the names, and so gets them all the same.
/// </summary>
internal sealed class OutputNames(Simulator simulator) : IReadOnlyList<string>
{
    public Simulator Simulator => simulator;

    public int Count => simulator.Outputs.Count;

    public string this[int index] => simulator.Outputs[index];

    public IEnumerator<string> GetEnumerator() => simulator.Outputs.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
