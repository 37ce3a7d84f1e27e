using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Tests.Core;

public class QuadraticStepTests
{
    [Fact]
    public void Steps_of_random_programs_meet_the_Karush_Kuhn_Tucker_conditions()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            int d = random.Next(2, 8);
            double[] hessian = Vectors.Identity(d, 0.1),
                inside = Vectors.Scale(0.1, random.NextNormal(d));
            Enumerable.Range(0, d).ToList().ForEach(_ => Vectors.AddOuter(hessian, 1, random.NextNormal(d)));
            double[][] normals = [.. Enumerable.Range(0, 2 * d).Select(_ => random.NextNormal(d))];
            double[] values =
            [
                .. normals.Select(
                    (normal, k) => -Vectors.Dot(normal, inside) - (k == 0 ? 0 : 0.3 * random.NextDouble())
                ),
            ];
            var at = new Sample(new double[d], 0)
            {
                Gradient = random.NextNormal(d),
                Inequalities = values[1..],
                InequalityGradients = normals[1..],
                Equalities = values[..1],
                EqualityGradients = normals[..1],
            };

            QuadraticStep step = QuadraticStep.Solve(
                hessian,
                at,
                new Box([.. Enumerable.Repeat(-1e3, d)], [.. Enumerable.Repeat(1e3, d)])
            );

            double[] multipliers = [step.Multipliers[^1], .. step.Multipliers[..^1]],
                reached = [.. values.Select((value, k) => value + Vectors.Dot(normals[k], step.Direction))];
            double[] stationary = normals
                .Zip(multipliers)
                .Aggregate(Vectors.Add(at.Gradient, 1, Vectors.Multiply(hessian, step.Direction)), (sum, term) =>
                    Vectors.Add(sum, term.Second, term.First)
                );
            Assert.InRange(
                Vectors.MaxNorm([
                    .. stationary,
                    reached[0],
                    .. reached.Zip(multipliers, (g, multiplier) => g * multiplier),
                ]),
                0,
                1e-7
            );
            Assert.All(reached.Zip(multipliers).Skip(1), pair =>
                Assert.True(pair.First < 1e-10 && pair.Second > -1e-10)
            );
        }
    }

    [Fact]
    public void Contradicting_constraints_give_the_least_violating_step()
    {
        var at = new Sample([0], 0)
        {
            Gradient = [1],
            Inequalities = [0.6, -0.2],
            InequalityGradients =
            [
                [-1],
                [1],
            ],
        };
        QuadraticStep step = QuadraticStep.Solve([1], at, QuadraticStep.Room([0]));
        Assert.True(step.Relaxed);
        Assert.Equal(0.4, step.Direction[0], 1e-5);
    }
}
