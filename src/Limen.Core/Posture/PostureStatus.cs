namespace Limen.Core.Posture;

/// <summary>Whether an endpoint is healthy. The numbers are stored.</summary>
public enum PostureStatus
{
    Unknown = 0,
    Compliant = 1,
    NonCompliant = 2,
}
