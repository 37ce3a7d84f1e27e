using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Geometry;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>
/// Symmetry and solid regions, as an affine map of designs in the unit cube. The optimizer works before this map, and
/// so needs no constraints for them.
/// </summary>
internal sealed class DesignRules
{
    private readonly MicroCell _cell;
    private readonly int _width;

    // For each mirror, the image of each element.
    private readonly (int Axis, int[] Images)[] _mirrors;
    private readonly int[] _solid;

    public DesignRules(Part part, Mesh mesh, MicroCell cell)
    {
        _cell = cell;
        _width = cell.Parameters.Count;
        _mirrors = Array.ConvertAll(part.Mirrors, axis => (axis, ImagesAcross(mesh, axis)));
        bool IsSolid(int element) =>
            part.Images(mesh.Point(mesh.Positions[element], 0.5)).Any(centre => Part.Deepest(part.Solid, centre) > 0);
        _solid = [.. Enumerable.Range(0, mesh.Count).Where(IsSolid)];
        SolidShare = (double)_solid.Length / mesh.Count;
    }

    /// <summary>The share of the elements that stay solid.</summary>
    public double SolidShare { get; }

    /// <summary>Makes a design obey the rules, in place.</summary>
    public double[] Apply(double[] design)
    {
        Symmetrize(design, reversedSum: 1);
        foreach (int element in _solid)
        {
            design.AsSpan(element * _width, _cell.Bars).Fill(1);
        }

        return design;
    }

    /// <summary>Turns the gradient after the map into that before it, in place.</summary>
    public double[] PullBack(double[] gradient)
    {
        foreach (int element in _solid)
        {
            gradient.AsSpan(element * _width, _cell.Bars).Clear();
        }

        Symmetrize(gradient, reversedSum: 0);
        return gradient;
    }

    private static int[] ImagesAcross(Mesh mesh, int axis)
    {
        int[] images = new int[mesh.Count];
        foreach ((int element, int[] position) in mesh.Positions.Index())
        {
            images[element] = mesh.Find([
                .. position[..axis],
                mesh.Counts[axis] - 1 - position[axis],
                .. position[(axis + 1)..],
            ]);
            if (images[element] < 0)
            {
                throw new InputException(
                    $"The domain is not symmetric along {Names.Axis(axis)}: "
                        + $"it holds {Names.Point(mesh.Point(position, 0.5))}, but not the mirror image of that "
                        + "point. Mirror its shapes and cutouts, or leave this axis out.",
                    "topology.symmetry"
                );
            }
        }

        return images;
    }

    // Averages each value with its mirror image. A reversed shear s becomes 1 - s, and its derivative changes sign.
    private void Symmetrize(double[] values, double reversedSum)
    {
        foreach ((int axis, int[] images) in _mirrors)
        {
            double[] before = [.. values];
            for (int k = 0; k < values.Length; k++)
            {
                (int element, int parameter) = Math.DivRem(k, _width);
                double image = before[(images[element] * _width) + _cell.MirrorImage(parameter)];
                values[k] = (before[k] + (_cell.IsReversed(parameter, axis) ? reversedSum - image : image)) / 2;
            }
        }
    }
}
