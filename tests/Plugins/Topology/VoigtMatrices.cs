using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Applications.Topology.Elasticity;

namespace PluginSparse.Tests.Plugins.Topology;

internal static class VoigtMatrices
{
    public static Matrix<double> Unpack(this Voigt voigt, IReadOnlyList<double> entries) =>
        Matrix<double>.Build.Dense(voigt.Strains.Length, voigt.Strains.Length, (i, j) =>
            entries[Array.IndexOf(voigt.Entries, (Math.Min(i, j), Math.Max(i, j)))]
        );
}
