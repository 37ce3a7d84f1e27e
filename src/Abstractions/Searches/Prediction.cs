namespace PluginSparse;

/// <summary>What a repeat of a noisy run is expected to give. It draws on all runs, so luck in the one counts for little.</summary>
/// <param name="RunId">The run's <see cref="Evaluation.Id"/>.</param>
/// <param name="Objectives">The mean of each objective, as the user wrote it.</param>
/// <param name="StandardErrors">How well each of those means is known.</param>
public sealed record Prediction(int RunId, double[] Objectives, double[] StandardErrors);
