namespace PluginSparse.Files;

/// <summary>A file could be written, but could not replace the old one. On Windows, a program that shows a file locks it.</summary>
internal sealed class FileInUseException(string path, Exception cause)
    : IOException($"{path} cannot be replaced, as it is open in another program or read-only.", cause);
