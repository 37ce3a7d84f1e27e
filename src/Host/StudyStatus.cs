namespace PluginSparse;

/// <summary>How a call on a study ended.</summary>
public enum StudyStatus
{
    /// <summary>The job is done.</summary>
    Finished,

    /// <summary>Runs are due that the user has to make.</summary>
    Waiting,

    /// <summary>It was stopped; running again resumes it.</summary>
    Interrupted,

    /// <summary>No run met all constraints.</summary>
    Infeasible,

    /// <summary>There is no usable result.</summary>
    Failed,
}
