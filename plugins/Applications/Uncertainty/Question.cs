namespace PluginSparse.Applications.Uncertainty;

/// <summary>All that a study asks about its uncertain parameters, checked.</summary>
internal sealed class Question
{
    /// <exception cref="InputException">The study cannot work.</exception>
    public Question(Study study, UncertaintyOptions options)
    {
        Study = study;
        Formulas = study.Uncertainty
            ?? throw new InputException(
                "No parameter is uncertain. Write one as load = { distribution = \"normal\", mean = 10, sd = 2 }.",
                "parameters"
            );
        Inputs = new RandomInputs(study, options.Correlations);
        Draws = new Draws(Inputs.Dimension, study.Seed);
        Levels = options.Quantiles;
        Events = [.. options.Events.Select(text => Formulas.ReadEvent(text, "uncertainty.events"))];
        Check();
    }

    public Study Study { get; }

    public StudyUncertainty Formulas { get; }

    public RandomInputs Inputs { get; }

    public Draws Draws { get; }

    /// <summary>The probabilities whose quantiles are wanted.</summary>
    public IReadOnlyList<double> Levels { get; }

    /// <summary>The margin of each of the study's events.</summary>
    public IReadOnlyList<StudyFormula> Events { get; }

    /// <summary>Whether anything has to be learned from runs.</summary>
    public bool NeedsRuns => Formulas.Measured.Count > 0;

    private void Check()
    {
        if (Study.Outputs.Count + Events.Count == 0 && Formulas.Goal is null)
        {
            throw new InputException(
                "There is nothing to find out. Add a [simulator] with outputs, or formulas below [outputs].",
                "outputs"
            );
        }

        if (NeedsRuns && Study.Budget is null)
        {
            string orData = Study.Data.Count > 0 ? ", or budget = 0 to use the data alone" : "";
            throw new InputException(
                $"A study with uncertain parameters needs a budget. Add budget = 100 at the top{orData}.",
                "budget"
            );
        }

        if (Study.Tolerance is not null)
        {
            throw new InputException("Only an approximation stops at a tolerance. Remove it.", "tolerance");
        }

        if (Formulas.Goal is not null && Inputs.Choices.Dimension == 0)
        {
            throw new InputException(
                "There is an objective, but nothing to choose. Give a parameter a range, or remove the objective.",
                "parameters"
            );
        }
    }
}
