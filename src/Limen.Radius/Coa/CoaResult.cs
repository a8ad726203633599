namespace Limen.Radius;

/// <summary>How a CoA or Disconnect request ended.</summary>
public enum CoaOutcome
{
    /// <summary>Nothing came back, or the request could not be sent.</summary>
    NoAnswer,

    /// <summary>Something came back, but nothing that could be verified.</summary>
    InvalidAnswer,

    /// <summary>The device refused.</summary>
    Nak,

    /// <summary>The device did as asked.</summary>
    Ack,
}

/// <summary>The outcome of a CoA or Disconnect request, with the verified answer or the reason why there is none.</summary>
public sealed record CoaResult(CoaOutcome Outcome, RadiusPacket? Answer = null, string? Problem = null)
{
    /// <summary>The answer's Error-Cause (RFC 5176 section 3.5), if it has one.</summary>
    public uint? ErrorCause => Answer?.Attributes.GetInteger(AttributeType.ErrorCause);
}
