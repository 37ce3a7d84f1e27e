using PluginSparse.Fronts;

namespace PluginSparse.Searches.Pareto;

/// <summary>What a step is to gain: to fill the front in, to widen it, or to move one of its ends.</summary>
/// <param name="modelling">The runs so far.</param>
/// <param name="front">The front as it is believed to be once the pending runs are over.</param>
/// <param name="random">The search's random numbers.</param>
internal sealed class Aims(Modelling modelling, IReadOnlyList<Member> front, Random random)
{
    // Beyond the front's worst costs by these shares of its range lie the reference points. A near one fills the
    // front in; a far one rewards each objective's best value, and so widens it.
    private const double NearMargin = 0.15;
    private const double FarMargin = 1;
    private const int StepsPerFarStep = 4;

    // A far step goes for one objective's best value alone, if that is expected to improve by this share of its range.
    // The others may then lose up to so many ranges.
    private const double NotableEndGain = 0.02;
    private const double EndMargin = 10;

    // An objective that seems to have reached a floor gets only one in so many of its turns.
    private const int TurnsPerFloorTest = 4;

    // An equality's doubt is left aside on one step in so many, or the search would never leave a place where it holds.
    private const int StepsPerBoldStep = 4;

    private FrontFrame Frame =>
        field ??= new(modelling.Fitted.Study.Objectives, [.. front.Select(member => member.Costs)], modelling.Costs);

    /// <summary>The gain in hypervolume or, without a front, the chance of starting one.</summary>
    public Promise Usual(Beliefs beliefs, int step)
    {
        // A run that has just missed an equality is put right by the next, which stays where the model is sure.
        bool hasJustMissed = !modelling.Runs[^1].Run.IsFeasible && step % StepsPerBoldStep != 0;
        if (front.Count == 0)
        {
            return new Promise(beliefs, modelling.Runs) { DoubtsEqualities = hasJustMissed };
        }

        // The limits may be out of reach, so they get only every other run until one is within them.
        if (!Frame.HeedsLimits && int.IsEvenInteger(step))
        {
            return new Promise(beliefs, modelling.Runs) { SeeksLimits = true, DoubtsEqualities = hasJustMissed };
        }

        double[][] held = [.. front.Select(member => member.Costs).Where(Frame.Holds).Select(Frame.ToUnit)];
        double[] reference = step % StepsPerFarStep == 0 ? FarReference() : Frame.Reference(NearMargin);
        double[] focus = held[random.Next(held.Length)];
        var gain = new HypervolumeGain(held, reference, focus, ToScaled(beliefs), Floors.Of(modelling.Costs, Frame));
        return new Promise(beliefs, modelling.Runs) { Gain = gain, DoubtsEqualities = hasJustMissed };
    }

    /// <summary>
    /// The gain in one objective's best value, and how much of it is worth a run; null if this is no step for that. The
    /// objectives take turns, since by hypervolume alone an end that is flat would always lose to one that is steep.
    /// </summary>
    public (Promise Promise, double Least)? End(Beliefs beliefs, int step)
    {
        if (step % StepsPerFarStep != 0 || front.Count == 0 || !Frame.HeedsLimits)
        {
            return null;
        }

        double[] reference = Frame.Reference(EndMargin);
        (int turn, int objective) = Math.DivRem(step / StepsPerFarStep, reference.Length);
        bool hasFloor = double.IsFinite(Floors.Of(modelling.Costs, Frame)[objective]);
        if (hasFloor && turn % TurnsPerFloorTest != 0)
        {
            return null;
        }

        double crossSection = reference.Where((_, k) => k != objective).Aggregate(1.0, (area, side) => area * side);
        reference[objective] = 0;
        var gain = new HypervolumeGain([], reference, reference, ToScaled(beliefs));
        return (new Promise(beliefs, modelling.Runs) { Gain = gain }, Math.Log(NotableEndGain * crossSection));
    }

    // For an objective, from the frame's scale to its model's.
    private Func<int, double, double> ToScaled(Beliefs beliefs) =>
        (k, unit) => beliefs.Models[k]?.Scaled(0, Frame.FromUnit(k, unit)) ?? Frame.FromUnit(k, unit);

    // At least as far as an ordinary run, or a front that has shrunk to a small part would never grow again.
    private double[] FarReference()
    {
        double Far(int k)
        {
            double median = modelling
                .Costs.Select(costs => costs[k])
                .Order()
                .ElementAt((modelling.Costs.Count - 1) / 2);
            return Frame.Reference(Math.Max(FarMargin, Frame.ToUnit(k, median) - 1))[k];
        }

        return [.. Enumerable.Range(0, modelling.Costs[0].Length).Select(Far)];
    }
}
