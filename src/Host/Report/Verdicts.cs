using PluginSparse.Files;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Results;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Report;

/// <summary>Says in plain words how sure a result is and what to do next: what the host can tell, then the application's.</summary>
internal sealed class Verdicts(StudyResult result)
{
    private const int MostOutputs = 4;
    private const int MostDrivers = 3;

    // A parameter with a smaller total Sobol index is not worth a mention.
    private const double NotableShare = 0.05;

    // An interval of this many standard errors either way holds the truth about 19 times in 20.
    private const double Errors95 = 2;

    /// <summary>Whether the study has found nothing but a surrogate.</summary>
    public bool SurrogateIsTheAnswer => result is { Best: null, Outcome.Summary.Count: 0, Surrogate: not null };

    public List<string> Confidence()
    {
        List<string> sentences = [];
        if (result.Best is { } best)
        {
            sentences.Add(OfDesign(best));
        }

        if (result.TradeOff is { Shape: not null } tradeOff && FrontSentences.Outlook(tradeOff) is { } outlook)
        {
            sentences.Add(Invariant($"The front has {result.Front.Count} designs. {outlook}"));
        }

        if (SurrogateIsTheAnswer)
        {
            sentences.AddRange(result.Surrogate!.Errors.Take(MostOutputs).Select(OfError));
        }

        sentences.AddRange(result.Outcome.Confidence);
        if (result.Failed > 0)
        {
            sentences.Add(
                Invariant(
                    $"{result.Failed:N0} of {result.Evaluations.Count:N0} runs failed, so little is known where they were made."
                )
            );
        }

        return sentences;
    }

    public List<string> Advice()
    {
        List<string> sentences = [];
        if (ByStatus() is { } first)
        {
            sentences.Add(first);
        }

        if (result.Front.Count > 1)
        {
            sentences.Add("Choose among the designs in \"The trade-off\" below; front.csv lists them all.");
        }

        if (SurrogateIsTheAnswer)
        {
            sentences.AddRange(ForSurrogate(result.Surrogate!));
        }

        sentences.AddRange(result.Outcome.Advice);
        return sentences;
    }

    /// <summary>For each output of the surrogate, the parameters that matter most.</summary>
    public IEnumerable<string> Drivers()
    {
        foreach (Analysis analysis in result.Sensitivities.Take(MostOutputs))
        {
            string[] drivers =
            [
                .. result
                    .Surrogate!.Inputs.Zip(analysis.Total)
                    .Where(share => share.Second >= NotableShare)
                    .OrderByDescending(share => share.Second)
                    .Take(MostDrivers)
                    .Select(share => share.First.Name),
            ];
            if (drivers.Length > 0)
            {
                yield return $"{analysis.Output} depends most on {string.Join(", then ", drivers)}.";
            }
        }
    }

    private static string OfError(ErrorEstimate error)
    {
        string sentence =
            $"Over the whole ranges, a prediction of {error.Output} is typically off by {Numbers.Rounded(error.Rms, 2)}, "
            + $"which is {Numbers.Percent(error.Relative)} of how much it varies.";
        return ResultSurrogate.NotableLeftOut(error) is { } atRuns
            ? $"{sentence} Runs that were left out of the fit were missed by {atRuns}."
            : sentence;
    }

    private static IEnumerable<string> ForSurrogate(Surrogate surrogate)
    {
        bool isTrusted = surrogate.Errors.Count(error => error.Trusted) == surrogate.Outputs.Count;
        if (!isTrusted)
        {
            yield return "Take it for a rough guide. More runs improve it, unless the error is the noise of the runs.";
        }

        yield return "Try settings in the explorer below. 'pluginsparse eval' predicts a table of them, and "
            + "'pluginsparse export' writes the surrogate as source code.";
    }

    private static string OfDesign(Design best)
    {
        if (best.Predicted is not { } predicted)
        {
            return "These are the values of a real run, not a prediction.";
        }

        if (best.Objectives.Count > 1)
        {
            return "The runs are noisy, so the objectives are what repeats of this run are expected to give.";
        }

        return $"The runs are noisy. This one gave {Numbers.Rounded(best.Objective, 4)}; repeats of it are expected to "
            + $"average {Numbers.Rounded(predicted.Objectives[0], 4)} ± {Numbers.Rounded(Errors95 * predicted.StandardErrors[0], 2)} (95% interval).";
    }

    private string? ByStatus() =>
        result.Status switch
        {
            StudyStatus.Waiting => "The study is not finished. 'pluginsparse ask' prints the runs that are due, and "
                + "'pluginsparse tell' records their results.",
            StudyStatus.Interrupted => "The study is not finished. Run the same command again: no run is lost.",
            StudyStatus.Infeasible => "Check that the constraints can hold together within the ranges.",
            StudyStatus.Failed => "Mend the cause that is named at the top, and run the study again.",
            _ => null,
        };
}
