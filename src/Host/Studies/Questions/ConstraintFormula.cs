using PluginSparse.Host.Formulas;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>An entry of <c>subject_to</c>: its value at a point, and by how much it may be missed there.</summary>
internal sealed class ConstraintFormula
{
    // An inequality may be missed by rounding only.
    private const double InequalityTolerance = 1e-12;

    // An equality cannot be met better than a simulator prints its digits.
    private const double EqualityTolerance = 1e-6;

    private readonly Formula _smaller;
    private readonly Formula _larger;
    private readonly double? _givenTolerance;

    public ConstraintFormula(Setting setting, StudyVariables variables, double? tolerance)
    {
        (_smaller, _larger, bool isEquality) = variables.Parser(setting).ParseConstraint();
        _givenTolerance = tolerance;
        Constraint = new Constraint(OptionsBinder.Convert<string>(setting), isEquality)
        {
            UsesSimulator = variables.UsesSimulator(_smaller) || variables.UsesSimulator(_larger),
            IsFree = variables.IsFree(_smaller) && variables.IsFree(_larger),
        };
    }

    public Constraint Constraint { get; }

    public double Value(double[] values) => _smaller.Evaluate(values) - _larger.Evaluate(values);

    /// <summary>How far a <see cref="Value"/> is from meeting the constraint; at most 0 if it does.</summary>
    public double Miss(double value) => Constraint.IsEquality ? Math.Abs(value) : value;

    public double Tolerance(double[] values)
    {
        if (_givenTolerance is double given)
        {
            return given;
        }

        // A lone term that is to equal 0 shows no size, and counts as of size 1.
        if (Constraint.IsEquality && (IsLoneAgainstZero(_smaller, _larger) || IsLoneAgainstZero(_larger, _smaller)))
        {
            return EqualityTolerance;
        }

        double size = Size(_smaller, values) + Size(_larger, values);
        return size * (Constraint.IsEquality ? EqualityTolerance : InequalityTolerance);
    }

    private static bool IsLoneAgainstZero(Formula side, Formula other) =>
        side is not Sum { Terms.Length: > 1 } && other is Constant { Value: 0 };

    // The magnitudes of a side's terms, added up.
    private static double Size(Formula side, double[] values) =>
        side is Sum ? side.Parts.Sum(term => Math.Abs(term.Evaluate(values))) : Math.Abs(side.Evaluate(values));
}
