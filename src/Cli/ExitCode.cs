namespace PluginSparse.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int NoResult = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Of(StudyStatus status) =>
        status switch
        {
            StudyStatus.Finished or StudyStatus.Waiting => Done,
            StudyStatus.Interrupted => Interrupted,
            _ => NoResult,
        };
}
