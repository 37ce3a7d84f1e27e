using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Host.Results;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Runs;

/// <summary>Where a study stands, from its folder alone. Nothing is locked or written, so this works while it runs.</summary>
internal sealed class StudyStanding
{
    public StudyStanding(CheckedStudy study, ResultFolder folder)
    {
        string? holder = folder.Holder();
        using var journal = new Journal(folder.Journal, study);
        if (journal.Misfit is { } misfit)
        {
            throw new InputException(
                $"{folder.Journal}: the runs recorded here do not fit this study: {misfit}. Undo that change, or name their study."
            );
        }

        JsonObject? stored = holder is null ? Stored(folder, journal.Finished.Count, study.Study.Budget) : null;
        (Status, string reason) =
            holder is not null ? ("running", holder)
            : stored is not null ? (stored["status"]!.ToString(), stored["stop_reason"]?.ToString() ?? "")
            : !File.Exists(folder.Journal) ? ("waiting", "not started")
            : ("interrupted", "run goes on from here");
        Result = new StudyResult(
            study,
            journal,
            Status == "finished" || Status == "infeasible" ? StudyStatus.Finished : StudyStatus.Waiting,
            new ApplicationResult(reason),
            0
        );
        Json = ResultJson.Of(Result);
        Json["status"] = Status;
        foreach (string key in (string[])["surrogate", study.Application, "files", "warnings"])
        {
            if (stored?[key] is { } part)
            {
                Json[key] = part.DeepClone();
            }
        }
    }

    /// <summary>A status of <c>result.json</c>, or "running".</summary>
    public string Status { get; }

    public StudyResult Result { get; }

    public JsonObject Json { get; }

    // The last result, if nothing has happened since.
    private static JsonObject? Stored(ResultFolder folder, int runs, int? budget)
    {
        try
        {
            return
                File.Exists(folder.File("result.json"))
                && JsonNode.Parse(Files.InputFile.ReadText(folder.File("result.json"), 1 << 28)) is JsonObject stored
                && (string?)stored["status"] is [_, ..]
                && (int?)stored["evaluations"]?["total"] == runs
                && (int?)stored["evaluations"]?["budget"] == budget
                ? stored
                : null;
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }
}
