using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Results;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Sessions;

/// <summary>Where a study stands, from its folder alone. Nothing is locked or written, so this works while it runs.</summary>
internal sealed class StudyStanding
{
    private const int MaxResultBytes = 1 << 28;

    public StudyStanding(CheckedStudy study, ResultFolder folder)
    {
        string? holder = folder.Holder();
        using var journal = new Journal(folder.Journal, study);
        if (journal.Runs.Misfit is { } misfit)
        {
            throw new InputException(
                $"{folder.Journal}: the runs recorded here do not fit this study: {misfit}. "
                    + "Undo that change, or name their study."
            );
        }

        JsonObject? stored = holder is null ? Stored(folder, journal.Runs.Finished.Count, study.Study.Budget) : null;
        (Status, string reason) = Describe(folder, holder, stored);
        StudyStatus status = Status is "finished" or "infeasible" ? StudyStatus.Finished : StudyStatus.Waiting;
        Result = new StudyResult(study, journal, status, new ApplicationResult(reason), 0);
        Json = ResultJson.Of(Result);
        Json["status"] = Status;

        // These come from the application, which is not run for a look.
        string[] storedKeys = ["surrogate", study.Application, "files", "warnings"];
        foreach (string key in storedKeys)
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

    private static (string Status, string Reason) Describe(ResultFolder folder, string? holder, JsonObject? stored)
    {
        if (holder is not null)
        {
            return ("running", holder);
        }

        if (stored is not null)
        {
            return (stored["status"]!.ToString(), stored["stop_reason"]?.ToString() ?? "");
        }

        return File.Exists(folder.Journal) ? ("interrupted", "run goes on from here") : ("waiting", "not started");
    }

    // The last result, if nothing has happened since.
    private static JsonObject? Stored(ResultFolder folder, int runs, int? budget)
    {
        string path = folder.File("result.json");
        try
        {
            if (!File.Exists(path) || JsonNode.Parse(InputFile.ReadText(path, MaxResultBytes)) is not JsonObject stored)
            {
                return null;
            }

            JsonNode? counts = stored["evaluations"];
            bool isCurrent = (int?)counts?["total"] == runs && (int?)counts?["budget"] == budget;
            return isCurrent && !string.IsNullOrEmpty((string?)stored["status"]) ? stored : null;
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }
}
