namespace PluginSparse.Applications.Topology.Cells;

/// <summary>One bar along each axis through the centre; in space its cross-section is a square.</summary>
internal sealed class CrossCell(int dimension, bool isSheared) : MicroCell("cross", dimension, dimension, isSheared)
{
    protected override bool IsOrthotropic => !IsSheared;

    // The widest bar holds all that the others share.
    public override double Density(ReadOnlySpan<double> x)
    {
        double widest = 0;
        double sections = 0;
        foreach (double width in x[..Bars])
        {
            widest = Math.Max(widest, width);
            sections = sections + Section(width);
        }

        return sections - (widest * (sections - Section(widest)));
    }

    public override bool Contains(ReadOnlySpan<double> x, ReadOnlySpan<double> point)
    {
        for (int bar = 0; bar < Bars; bar++)
        {
            double distance = 0;
            for (int t = 0; t < Dimension; t++)
            {
                distance = t == bar ? distance : Math.Max(distance, Math.Abs(point[t]));
            }

            if (2 * distance < x[bar])
            {
                return true;
            }
        }

        return false;
    }

    public override IEnumerable<double> Faces(double[] x, int axis) =>
        x.Take(Bars).Where((_, bar) => bar != axis).Select(width => width / 2);

    private double Section(double width) => Dimension == 2 ? width : width * width;
}
