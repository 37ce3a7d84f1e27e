using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace PluginSparse.Executors.Slurm;

/// <summary>Gives each warning once, however long its cause lasts.</summary>
internal sealed class Warnings(ILogger logger)
{
    private readonly ConcurrentDictionary<string, bool> _said = [];

    public void Say(string warning)
    {
        if (_said.TryAdd(warning, true))
        {
            logger.LogWarning("{Warning}", warning);
        }
    }
}
