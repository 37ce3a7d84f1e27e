using System.Globalization;
using PluginSparse.Files;

namespace PluginSparse.Host.Journaling;

/// <summary>Decides at which settings a run was made, where its row does not repeat exactly those that were asked for.</summary>
internal sealed class UsedSettings(Study study, ToldTable table, Lazy<PointTree> runs)
{
    /// <summary>A value that was retyped or went through a spreadsheet may be off by this share of its range.</summary>
    public const double Retyped = 1e-3;

    // A stand-in on a grid needs its very points, so it takes a setting this close for the one that it asked for.
    private const double CloseEnoughForGrid = 1e-2;

    // A dial is set to the nearest mark. A row that is further off than this has more likely slipped.
    private const double LargestMove = 0.1;

    private const double SamePoint = 1e-9;

    /// <summary>Whether any settings inside the bounds are believed.</summary>
    public bool TakesAny { get; init; }

    /// <summary>The settings of a row that is for the run at this point.</summary>
    public double[] Of(ToldRow row, int id, double[] asked)
    {
        double[] used = [.. asked];
        foreach ((int j, Parameter parameter) in study.Space.Parameters.Index())
        {
            double given = row.Point[j];
            if (double.IsNaN(given) || StandsFor(parameter, given, asked[j]))
            {
                continue;
            }

            bool isInside = given >= parameter.Lower && given <= parameter.Upper;
            bool isNear = PointTree.Miss(parameter, given, asked[j]) <= LargestMove;
            bool isMeant = TakesAny || (isNear && !IsCopyOfAnother(row, id, asked));
            if (!isInside || !isMeant)
            {
                string cure = isInside ? "pass --as-used if the run was made so" : "widen the bounds to take it in";
                throw table.Error(
                    row,
                    $"run {id} has {parameter.Name} = {parameter.Text(asked[j])}, not {parameter.Text(given)}. "
                        + $"Check that the rows have not slipped, and {cure}."
                );
            }

            used[j] = given;
        }

        return used;
    }

    // Nobody sets a dial to more than three digits, so a longer number was copied from what was asked for.
    private static bool IsLong(double value) =>
        double.Parse(Numbers.Rounded(value, 3), CultureInfo.InvariantCulture) != value;

    private bool StandsFor(Parameter parameter, double given, double asked)
    {
        double miss = PointTree.Miss(parameter, given, asked);
        if (parameter.IsDiscrete && parameter.Allows(given))
        {
            return given == asked;
        }

        bool isInside = given >= parameter.Lower && given <= parameter.Upper;
        if (TakesAny && isInside)
        {
            return miss <= SamePoint;
        }

        // A setting that cannot be recorded as it is, because rounding took it over a bound or off a step, counts too.
        if (study.Objective is null || !parameter.Allows(given))
        {
            return miss <= CloseEnoughForGrid;
        }

        return miss <= (IsLong(given) ? Retyped : SamePoint);
    }

    // Rounding may land on another run too. Only a long number that was not asked for shows that the row is that run's.
    private bool IsCopyOfAnother(ToldRow row, int id, double[] asked)
    {
        bool IsMoved(int j) => PointTree.Miss(study.Space.Parameters[j], row.Point[j], asked[j]) > SamePoint;
        bool hasForeignDigits = row.Point.Where((_, j) => IsMoved(j)).Any(IsLong);
        bool isCopy = hasForeignDigits && !row.Point.Any(double.IsNaN);
        return isCopy && runs.Value.Within(row.Point, SamePoint).Exists(near => !near.Site.Ids.Contains(id));
    }
}
