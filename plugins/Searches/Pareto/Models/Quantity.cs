namespace PluginSparse.Searches.Pareto;

/// <summary>A number that each run gives and the search cares for: an objective's cost, or a constraint's value.</summary>
/// <param name="Of">Reads it from a run.</param>
/// <param name="IsKnown">Whether it follows from the parameters alone, and so needs no model.</param>
internal sealed record Quantity(Func<Evaluation, double> Of, bool IsKnown)
{
    /// <summary>The objectives and then the constraints of a study.</summary>
    public static Quantity[] AllOf(Study study)
    {
        // Without a simulator the formulas stand in for one, and are not evaluated behind the budget's back.
        bool hasSimulator = study.SimulatorOutputs > 0;
        return
        [
            .. study.Objectives.Select(
                (objective, k) => new Quantity(run => run.Costs[k], hasSimulator && !objective.UsesSimulator)
            ),
            .. study.Constraints.Select((constraint, k) => new Quantity(run => run.Constraints[k], constraint.IsFree)),
        ];
    }
}
