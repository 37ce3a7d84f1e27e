using System.Globalization;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>
/// The lattice with its supports and loads as an input deck for CalculiX, with one step for each load case.
/// </summary>
internal sealed class CalculixDeck(Structure structure, FineMesh mesh, FineConditions conditions)
{
    public void Write(Stream stream)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine("** A PluginSparse lattice, in the study's units. Run it with: ccx lattice");
        writer.WriteLine(
            "** The compliance of a load case is twice the total internal energy that lattice.dat gives for it."
        );
        WriteNodes(writer);
        WriteElements(writer, "LATTICE", isPad: false);
        WriteElements(writer, "PADS", isPad: true);
        WriteSupports(writer);
        for (int k = 0; k < structure.Cases.Count; k++)
        {
            WriteStep(writer, k);
        }
    }

    // CalculiX reads at most 20 characters of a number.
    private static string Number(double value) => value.ToString("G13", CultureInfo.InvariantCulture);

    private static string Row(IEnumerable<double> values) => string.Join(", ", values.Select(Number));

    private static string TypeOf(int nodes) =>
        nodes switch
        {
            3 => "CPS3",
            4 => "CPS4",
            _ => "C3D8",
        };

    private void WriteNodes(StreamWriter writer)
    {
        writer.WriteLine("*NODE, NSET=NALL");
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            writer.WriteLine(Row([node + 1, .. mesh.Point(node)]));
        }
    }

    private void WriteElements(StreamWriter writer, string set, bool isPad)
    {
        int[] members = [.. Enumerable.Range(0, mesh.Count).Where(element => conditions.IsPad[element] == isPad)];
        if (members.Length == 0)
        {
            return;
        }

        foreach (IGrouping<int, int> kind in members.GroupBy(element => mesh.Nodes(element).Length))
        {
            writer.WriteLine($"*ELEMENT, TYPE={TypeOf(kind.Key)}, ELSET={set}");
            foreach (int element in kind)
            {
                writer.WriteLine(
                    $"{element + 1}, {string.Join(", ", mesh.Nodes(element).ToArray().Select(node => node + 1))}"
                );
            }
        }

        writer.WriteLine("*ELSET, ELSET=EALL");
        writer.WriteLine(set);
        if (isPad)
        {
            writer.WriteLine("** Stiff pads take the forces that act at a point. Their stresses mean nothing.");
        }

        WriteMaterial(writer, set, structure.Material.Young * (isPad ? FineConditions.PadStiffness : 1));
        writer.WriteLine($"*SOLID SECTION, ELSET={set}, MATERIAL={set}");
        if (mesh.Dimension == 2)
        {
            writer.WriteLine(Number(structure.Thickness));
        }
    }

    private void WriteMaterial(StreamWriter writer, string name, double young)
    {
        double poisson = structure.Material.Poisson;
        writer.WriteLine($"*MATERIAL, NAME={name}");
        if (mesh.Dimension == 3)
        {
            writer.WriteLine("*ELASTIC");
            writer.WriteLine(Row([young, poisson]));
            return;
        }

        double shear = young / (2 * (1 + poisson));
        writer.WriteLine(
            "** CalculiX gives plane elements their thickness. Without contraction along z, the stress stays plane."
        );
        writer.WriteLine("*ELASTIC, TYPE=ENGINEERING CONSTANTS");
        writer.WriteLine(Row([young, young, young, poisson, 0, 0, shear, shear]));
        writer.WriteLine(Row([shear, 0]));
    }

    private void WriteSupports(StreamWriter writer)
    {
        writer.WriteLine("*BOUNDARY");
        foreach (
            int unknown in Enumerable.Range(0, conditions.IsFixed.Length).Where(unknown => conditions.IsFixed[unknown])
        )
        {
            (int node, int axis) = Math.DivRem(unknown, mesh.Dimension);
            writer.WriteLine(Row([node + 1, axis + 1, axis + 1]));
        }
    }

    private void WriteStep(StreamWriter writer, int loadCase)
    {
        writer.WriteLine($"** Load case {Names.Quote(structure.Cases[loadCase].Name)}");
        writer.WriteLine("*STEP\n*STATIC\n*CLOAD, OP=NEW");
        foreach ((int node, double[] force) in conditions.Forces[loadCase])
        {
            foreach ((int axis, double part) in force.Index().Where(entry => entry.Item != 0))
            {
                writer.WriteLine(Row([node + 1, axis + 1, part]));
            }
        }

        writer.WriteLine("*EL PRINT, ELSET=EALL, TOTALS=ONLY\nELSE\n*NODE FILE\nU\n*EL FILE\nS\n*END STEP");
    }
}
