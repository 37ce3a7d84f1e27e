using PluginSparse.Fronts;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002) over the unit cube, with the paper's operators, settings and
/// handling of constraints. It is the yardstick of <see cref="FrontBenchmark"/>.
/// </summary>
internal sealed class Nsga2(Func<double[], Evaluation> evaluate, int dimension, int size, Random random)
{
    private const double CrossoverChance = 0.9;
    private const double DistributionIndex = 20;

    private readonly List<Evaluation> _runs = [];

    /// <summary>All runs that it makes, not only those of its last generation.</summary>
    public List<Evaluation> Run(int budget)
    {
        List<Member> population = Survivors([
            .. Enumerable.Range(0, size).Select(_ => Make(random.NextPoint(dimension))),
        ]);
        while (_runs.Count < budget)
        {
            List<Member> all = [.. population];
            while (all.Count < 2 * size && _runs.Count < budget)
            {
                all.Add(Make(Mutate(Cross(Tournament(population).Point, Tournament(population).Point))));
            }

            population = Survivors(all);
        }

        return _runs;
    }

    // The members of one rank, those with the most room round them first.
    private static IEnumerable<Member> ByCrowding(List<Member> rank)
    {
        Dictionary<Member, double> room = rank.ToDictionary(member => member, _ => 0.0);
        for (int k = 0; k < rank[0].Run.Costs.Length; k++)
        {
            Member[] sorted = [.. rank.OrderBy(member => member.Run.Costs[k])];
            double range = Math.Max(sorted[^1].Run.Costs[k] - sorted[0].Run.Costs[k], double.Epsilon);
            room[sorted[0]] = double.PositiveInfinity;
            room[sorted[^1]] = double.PositiveInfinity;
            for (int i = 1; i < sorted.Length - 1; i++)
            {
                room[sorted[i]] += (sorted[i + 1].Run.Costs[k] - sorted[i - 1].Run.Costs[k]) / range;
            }
        }

        return rank.OrderByDescending(member => room[member]);
    }

    // Best first, so that a tournament only has to compare places.
    private List<Member> Survivors(List<Member> all)
    {
        List<Member> ordered = [];
        List<Member> feasible = all.FindAll(member => member.Run.IsFeasible);
        while (feasible.Count > 0)
        {
            List<Member> rank = Dominance.Unbeaten(feasible, member => member.Run.Costs);
            ordered.AddRange(ByCrowding(rank));
            feasible.RemoveAll(rank.Contains);
        }

        ordered.AddRange(all.Where(member => !member.Run.IsFeasible).OrderBy(member => member.Run.Violation));
        return ordered[..size];
    }

    private Member Make(double[] point)
    {
        _runs.Add(evaluate(point));
        return new Member(point, _runs[^1]);
    }

    private Member Tournament(List<Member> population) => population[Math.Min(random.Next(size), random.Next(size))];

    // Simulated binary crossover: each coordinate is crossed with a chance of a half, and goes to either child.
    private double[] Cross(double[] mother, double[] father)
    {
        double[] child = [.. mother];
        if (random.NextDouble() > CrossoverChance)
        {
            return child;
        }

        foreach (int t in Enumerable.Range(0, dimension).Where(_ => random.Next(2) == 0))
        {
            double u = random.NextDouble();
            double spread = Math.Pow(u <= 0.5 ? 2 * u : 1 / (2 * (1 - u)), 1 / (DistributionIndex + 1));
            double side = random.Next(2) == 0 ? -1 : 1;
            child[t] = (mother[t] + father[t] + (side * spread * (mother[t] - father[t]))) / 2;
        }

        return child;
    }

    // Polynomial mutation of one coordinate on average.
    private double[] Mutate(double[] point)
    {
        foreach (int t in Enumerable.Range(0, dimension).Where(_ => random.Next(dimension) == 0))
        {
            double u = random.NextDouble();
            double step = 1 - Math.Pow(2 * Math.Min(u, 1 - u), 1 / (DistributionIndex + 1));
            point[t] += u < 0.5 ? -step : step;
        }

        return Array.ConvertAll(point, x => Math.Clamp(x, 0, 1));
    }

    private sealed class Member(double[] point, Evaluation run)
    {
        public double[] Point => point;

        public Evaluation Run => run;
    }
}
