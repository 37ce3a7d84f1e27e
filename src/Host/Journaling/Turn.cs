namespace PluginSparse.Host.Journaling;

/// <summary>One question to a search.</summary>
/// <param name="Told">The runs whose results the search learns first, in this order.</param>
/// <param name="Free">How many points it is then asked for.</param>
internal sealed record Turn(int[] Told, int Free);
