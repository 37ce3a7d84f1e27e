using System.Text.Json.Nodes;

namespace PluginSparse;

/// <summary>
/// A whole job. Its constructor checks the study and throws <see cref="InputException"/> for what cannot work, before a
/// run is paid for. Its course must depend only on the study, the seed and the evaluator's answers: that is how a study
/// resumes. Each attempt gets a new instance.
/// </summary>
public interface IApplication
{
    /// <summary>Whether it heeds all of <see cref="Study.Objectives"/>. If not, a study with several is refused.</summary>
    bool HandlesSeveralObjectives => false;

    /// <summary>Whether it heeds <see cref="Study.Uncertainty"/>. If not, a study with an uncertain parameter is refused.</summary>
    bool HandlesUncertainty => false;

    /// <summary>Does the job.</summary>
    Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation);
}

/// <summary>What an application hands back. The host adds the counts and the best run, and writes the files.</summary>
/// <param name="StopReason">Why it ended, in a few words.</param>
public sealed record ApplicationResult(string StopReason)
{
    /// <summary>Whether it ended without the result that it was asked for.</summary>
    public bool Failed { get; init; }

    /// <summary>Whether it found no design that meets the constraints, where the host cannot tell that from the runs.</summary>
    public bool IsInfeasible { get; init; }

    /// <summary>The surrogate to save, over the unit cube of the study's parameters.</summary>
    public Interpolant? Surrogate { get; init; }

    /// <summary>The surrogate to save, of any kind. It brings its own errors, and yields to <see cref="Surrogate"/>.</summary>
    public FittedSurrogate? Fitted { get; init; }

    /// <summary>For each output of the surrogate, how far to trust it; empty if that is not known.</summary>
    public IReadOnlyList<ErrorEstimate> Errors { get; init; } = [];

    /// <summary>The object that the result holds under the application's name.</summary>
    public JsonObject? Details { get; init; }

    /// <summary>Lines that sum up <see cref="Details"/> for a reader.</summary>
    public IReadOnlyList<string> Summary { get; init; } = [];

    /// <summary>Sentences on how sure the answer is, for the report's first screen. They may repeat lines of <see cref="Summary"/>.</summary>
    public IReadOnlyList<string> Confidence { get; init; } = [];

    /// <summary>Sentences on what to do next, for the report's first screen. They may repeat lines of <see cref="Summary"/>.</summary>
    public IReadOnlyList<string> Advice { get; init; } = [];

    /// <summary>
    /// With noise, what repeats of runs are expected to give. A front is then chosen by these. With one objective, the
    /// first of them is the answer.
    /// </summary>
    public IReadOnlyList<Prediction> Predictions { get; init; } = [];

    /// <summary>For each output of the simulator, the standard deviation of its noise as found; null where it was not. It may be empty.</summary>
    public IReadOnlyList<double?> Noise { get; init; } = [];

    /// <summary>What the user should know before relying on the result.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What the report shows right after the answer.</summary>
    public IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>Further files for the result folder.</summary>
    public IReadOnlyList<ResultFile> Files { get; init; } = [];
}

/// <summary>A file of an application's result. It is replaced atomically.</summary>
/// <param name="Name">Its name, without a folder.</param>
/// <param name="Write">Writes its content.</param>
public sealed record ResultFile(string Name, Action<Stream> Write);

/// <summary>The estimated error of one output of a surrogate, in the user's units.</summary>
/// <param name="Output">The output.</param>
/// <param name="Rms">The root mean square error over the box.</param>
/// <param name="Relative">That error over the standard deviation of the output.</param>
/// <param name="Trusted">Whether the surrogate is good enough to stand in for the simulator.</param>
/// <param name="Method">Where the estimate comes from, in a few words.</param>
public sealed record ErrorEstimate(string Output, double Rms, double Relative, bool Trusted, string Method)
{
    /// <summary>
    /// The RMS miss at the runs themselves, each left out of the fit; null if that is not known. It includes their noise,
    /// and is below <see cref="Rms"/> where they fill only a part of the box.
    /// </summary>
    public double? LeftOut { get; init; }
}
