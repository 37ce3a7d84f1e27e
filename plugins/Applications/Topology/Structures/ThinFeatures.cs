using PluginSparse.Applications.Topology.Geometry;
using PluginSparse.Files;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>
/// Refuses a mesh that would miss a slit, a hole or a web, since its compliance would be that of another part.
/// </summary>
internal static class ThinFeatures
{
    public static void Check(Part part, Mesh mesh)
    {
        foreach (Shape cutout in part.Cutouts.Where(shape => IsLost(shape, mesh)))
        {
            if (Part.Deepest(part.Domain, Middle(cutout, part)) > 0)
            {
                throw Refusal("A cutout", Middle(cutout, part), cutout.Thickness);
            }
        }

        foreach (Shape piece in part.Domain.Where(shape => IsLost(shape, mesh)))
        {
            Shape[] others = [.. part.Domain.Where(other => other != piece)];
            if (Part.Deepest(others, Middle(piece, part)) < 0)
            {
                throw Refusal("A part of the domain", Middle(piece, part), piece.Thickness);
            }
        }

        for (int axis = 0; axis < mesh.Dimension; axis++)
        {
            foreach (double[] faces in MergedFaces(part, mesh, axis))
            {
                CheckBetween(faces, axis, part, mesh);
            }
        }
    }

    // A box counts as long as it covers a layer of elements. Other shapes must be as thick as one.
    private static bool IsLost(Shape shape, Mesh mesh)
    {
        if (shape is not BoxShape)
        {
            return shape.Thickness < mesh.Edges.Max() * (1 - Mesh.Rounding);
        }

        bool IsFlattened(int axis) =>
            shape.Bounds.Upper[axis] - shape.Bounds.Lower[axis] < mesh.Edges[axis]
            && mesh.Line(shape.Bounds.Lower[axis], axis) == mesh.Line(shape.Bounds.Upper[axis], axis);
        return Enumerable.Range(0, mesh.Dimension).Any(IsFlattened);
    }

    // The middle of what a shape has inside the part's box, or a point outside if that is nothing.
    private static double[] Middle(Shape shape, Part part)
    {
        IEnumerable<double> lower = shape.Bounds.Lower.Zip(part.Bounds.Lower, Math.Max);
        IEnumerable<double> upper = shape.Bounds.Upper.Zip(part.Bounds.Upper, Math.Min);
        return [.. lower.Zip(upper, (from, to) => (from + to) / 2)];
    }

    // The groups of faces across an axis that the mesh moves onto one line, each ascending.
    private static IEnumerable<double[]> MergedFaces(Part part, Mesh mesh, int axis)
    {
        IEnumerable<double> faces = mesh.Faces(axis)
            .Append(0)
            .DistinctBy(face => Math.Round(face / mesh.Edges[axis] / Mesh.Rounding));
        IEnumerable<double> coordinates = faces.Order().Select(face => part.Bounds.Lower[axis] + face);
        return coordinates
            .GroupBy(face => mesh.Line(face, axis))
            .Select(group => group.ToArray())
            .Where(group => group.Length > 1);
    }

    // Between two boxes there may be a gap or a web that neither is by itself. Each row of elements is searched for
    // one.
    private static void CheckBetween(double[] faces, int axis, Part part, Mesh mesh)
    {
        double nudge = Mesh.Rounding * mesh.Edges[axis] / 4;
        double[] samples = [faces[0] - nudge, .. faces.Select(face => face + nudge)];
        int[] last = [.. mesh.Counts.Select((count, t) => t == axis ? 0 : count - 1)];
        foreach (int[] row in Mesh.Block(new int[mesh.Dimension], last))
        {
            double[] point = mesh.Point(row, 0.5);
            bool IsInside(double coordinate) => part.Depth([.. point[..axis], coordinate, .. point[(axis + 1)..]]) >= 0;
            bool[] isInside = Array.ConvertAll(samples, IsInside);
            double[] changes = [.. faces.Where((_, k) => isInside[k] != isInside[k + 1])];
            if (changes.Length > 1)
            {
                point[axis] = (changes[0] + changes[1]) / 2;
                throw Refusal(isInside[0] ? "A gap" : "A web", point, changes[1] - changes[0]);
            }
        }
    }

    private static InputException Refusal(string what, double[] place, double thickness)
    {
        // Two digits, rounded up.
        double unit = Math.Pow(10, Math.Floor(-Math.Log10(thickness)) - 1);
        string needed = Numbers.Rounded(Math.Ceiling((1 / thickness / unit) - Mesh.Rounding) * unit);
        return new InputException(
            $"{what} at {Names.Point(place)} is too thin for the elements, so the mesh would miss it. "
                + $"Raise the resolution to {needed} or more, or make it wider.",
            "topology.resolution"
        );
    }
}
