namespace PluginSparse;

/// <summary>Finds the surpluses with which a basis interpolates values on a grid.</summary>
public interface IHierarchizer
{
    /// <summary>Says whether the method is correct for such a grid, which need not exist yet, and what it costs.</summary>
    Suitability Assess(GridShape shape, int points, TensorBasis basis);

    /// <summary>Appends the points that the method needs, if <see cref="Suitability.AddsPoints"/> says that it needs any.</summary>
    /// <param name="grid">The grid to extend.</param>
    /// <param name="basis">Its basis.</param>
    /// <param name="settled">How many of the first points are known to need nothing more.</param>
    /// <param name="limit">The most points that the grid may have.</param>
    /// <returns>False if the limit does not suffice; the grid is then incomplete.</returns>
    bool TryComplete(SparseGrid grid, TensorBasis basis, int settled, int limit) => true;

    /// <summary>The surpluses for each array of values, in the order of the grid. The values are left unchanged.</summary>
    /// <exception cref="HierarchizationException">The method cannot solve this system.</exception>
    double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values);
}

/// <summary>A hierarchizer's answer to whether it can be used.</summary>
public sealed record Suitability
{
    private Suitability() { }

    /// <summary>Why the method is not correct here, or null if it is.</summary>
    public string? Refusal { get; private init; }

    /// <summary>A rough count of operations, by which <c>auto</c> ranks the methods. Infinite if success is uncertain.</summary>
    public double Cost { get; private init; } = double.PositiveInfinity;

    /// <summary>Whether the method is correct only after <see cref="IHierarchizer.TryComplete"/>.</summary>
    public bool AddsPoints { get; private init; }

    /// <summary>The method is correct.</summary>
    public static Suitability Correct(double cost, bool addsPoints = false) =>
        new() { Cost = cost, AddsPoints = addsPoints };

    /// <summary>The method is not correct. The reason continues the sentence "It cannot be used: …".</summary>
    public static Suitability Refused(string reason) => new() { Refusal = reason };
}

/// <summary>A hierarchizer has no trustworthy answer, for instance because its iteration diverges.</summary>
/// <param name="message">The cause.</param>
public sealed class HierarchizationException(string message) : Exception(message);
