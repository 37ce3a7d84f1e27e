using static PluginSparse.Tests.Host.Scheduling.LoopFixture;

namespace PluginSparse.Tests.Host.Scheduling;

public sealed class RepeatTests
{
    [Fact]
    public async Task Repeats_are_paid_for_once_each_and_replayed_in_order()
    {
        using var workspace = new Workspace();
        int runs = 0;
        StudyDefinition study = Study(4).Function("f", _ => ++runs);
        var replayed = new Repeater();

        await study.LoopAsync(() => new Repeater(), workspace.Folder);
        await study.LoopAsync(() => replayed, workspace.Folder);

        Assert.Equal([1, 2, 3, 4], replayed.Seen);
        Assert.Equal(4, runs);
    }

    private sealed class Repeater : ISearch
    {
        public SearchTraits Traits { get; } = new() { HandlesNoise = true };

        public double[] Seen { get; private set; } = [];

        public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation) =>
            [new Proposal([0.5, 0.5]) { IsRepeat = state.Finished.Count > 0 }];

        public SearchFindings Conclude(SearchState state, CancellationToken cancellation)
        {
            Seen = [.. state.Finished.Select(observation => observation.Run.Cost)];
            return new SearchFindings();
        }
    }
}
