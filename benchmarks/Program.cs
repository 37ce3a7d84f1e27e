using System.Reflection;
using System.Text.Json;

// Each class named …Benchmark is one, under the rest of its name.
var benchmarks = Assembly
    .GetExecutingAssembly()
    .GetTypes()
    .Where(type => type.Name.EndsWith("Benchmark", StringComparison.Ordinal))
    .ToDictionary(
        type => JsonNamingPolicy.KebabCaseLower.ConvertName(type.Name[..^"Benchmark".Length]),
        type => type.GetMethod("RunAsync")!.CreateDelegate<Func<string[], Task>>()
    );
if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out Func<string[], Task>? run))
{
    Console.Error.WriteLine(
        $"Name a benchmark: {string.Join(", ", benchmarks.Keys.Order())}. docs/performance.md describes them."
    );
    return 2;
}

await run(args[1..]);
return 0;
