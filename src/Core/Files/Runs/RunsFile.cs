namespace PluginSparse.Files;

/// <summary>The usable rows of a user's table of runs, and what was set aside. Settings may repeat.</summary>
/// <param name="Space">The parameters. Every row lies within their bounds, though maybe off their steps.</param>
/// <param name="Outputs">The names of the outputs.</param>
/// <param name="Rows">The runs, in the order of the file.</param>
/// <param name="Notes">Sentences for the result, each of which names the file.</param>
internal sealed record RunsFile(
    ParameterSpace Space,
    IReadOnlyList<string> Outputs,
    IReadOnlyList<RunRow> Rows,
    IReadOnlyList<string> Notes
);

/// <summary>One run of a table.</summary>
/// <param name="Line">Its line in the file.</param>
/// <param name="Point">The value of each parameter, in the user's units.</param>
/// <param name="Outputs">The value of each output; NaN where the row has none.</param>
/// <param name="HasFailed">Whether the row says that the run failed. It then has no outputs.</param>
internal readonly record struct RunRow(long Line, double[] Point, double[] Outputs, bool HasFailed);
