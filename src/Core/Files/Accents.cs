using System.Text;

namespace PluginSparse.Files;

/// <summary>Makes a letter followed by an accent, as macOS saves it, equal to the accented letter that others type.</summary>
internal static class Accents
{
    private static readonly Dictionary<char, (string Plain, string Accented)> s_letters = new()
    {
        ['\u0300'] = ("AaEeIiOoUu", "ÀàÈèÌìÒòÙù"),
        ['\u0301'] = ("AaCcEeIiNnOoRrSsUuYyZz", "ÁáĆćÉéÍíŃńÓóŔŕŚśÚúÝýŹź"),
        ['\u0302'] = ("AaCcEeIiOoSsUuYy", "ÂâĈĉÊêÎîÔôŜŝÛûŶŷ"),
        ['\u0303'] = ("AaIiNnOoUu", "ÃãĨĩÑñÕõŨũ"),
        ['\u0308'] = ("AaEeIiOoUuYy", "ÄäËëÏïÖöÜüŸÿ"),
        ['\u030A'] = ("AaUu", "ÅåŮů"),
        ['\u030C'] = ("CcDdEeNnRrSsTtZz", "ČčĎďĚěŇňŘřŠšŤťŽž"),
        ['\u0327'] = ("CcNnRrSsTt", "ÇçŅņŖŗŞşŢţ"),
    };

    /// <summary>Without ICU, which the tool does not load, <see cref="string.Normalize()"/> changes nothing.</summary>
    public static string Composed(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (char next in text)
        {
            int place = -1;
            if (s_letters.TryGetValue(next, out var letters) && composed.Length > 0)
            {
                place = letters.Plain.IndexOf(composed[^1], StringComparison.Ordinal);
            }

            if (place >= 0)
            {
                composed[^1] = letters.Accented[place];
            }
            else
            {
                composed.Append(next);
            }
        }

        return composed.ToString().Normalize();
    }
}
