using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.Core.Policy;

/// <summary>How authentication ended, in the words that conditions use.</summary>
internal enum AuthenticationStatus
{
    UnknownUser,
    AuthenticationFailed,
    ProcessError,
    AuthenticationPassed,
}

/// <summary>What is known about a login so far, as conditions see it.</summary>
internal sealed class Facts
{
    private readonly PolicyAttribute[] _attributes;
    private readonly string[]?[] _values;

    public Facts(ConfigSnapshot config, LoginRequest request, DateTimeOffset now)
    {
        (Config, Request, Now, Clock, Evidence) = (config, request, now.UtcDateTime, now.DateTime, request.Certificate);
        _attributes = config.Policy.Attributes;
        _values = new string[_attributes.Length][];
        UserName = request.IsMab ? Connection.Mac?.ToString() ?? Connection.RadiusUserName : request.UserName;
        if (Connection.Mac is { } mac)
        {
            Endpoint = config.FindEndpoint(mac);
            Anc = AncAssignment.Of(mac, config) is { } assignment ? config.All<AncPolicy>().Find(assignment.PolicyId) : null;
        }
    }

    public ConfigSnapshot Config { get; }

    public LoginRequest Request { get; }

    /// <summary>In UTC.</summary>
    public DateTime Now { get; }

    /// <summary>The local time that time conditions test.</summary>
    public DateTime Clock { get; init; }

    /// <summary>Whether what was looked up is taken from the evidence, to explain a past login.</summary>
    public bool IsRecorded { get; init; }

    /// <summary>In a replay, a value that a condition asked for and the record does not have.</summary>
    public string? Lacking { get; set; }

    public Connection Connection => Request.Connection;

    public Endpoint? Endpoint { get; }

    public AncPolicy? Anc { get; }

    public bool IsQuarantined => Anc?.Actions.Span.Contains(AncAction.Quarantine) == true;

    public EndpointProfile? Profile => Endpoint?.ProfileId is { } id ? Config.All<EndpointProfile>().Find(id) : null;

    public PostureStatus Posture => PostureState.Of(Endpoint, Config, Now).Status;

    public string? UserName { get; set; }

    /// <summary>Set once the user has proved who they are, so that a name alone earns no group.</summary>
    public User? User { get; set; }

    public AuthenticationStatus Status { get; set; }

    /// <summary>The name of the store that was asked last.</summary>
    public string? Store { get; set; }

    public ValueList<NamedValue> Evidence { get; set; }

    /// <summary>The monitored rules that matched.</summary>
    public List<string>? Monitored { get; set; }

    /// <summary>The values of the compiled policy's attribute with this number, read once.</summary>
    public string[] this[int slot] => _values[slot] ??= ValuesOf(_attributes[slot]);

    public string[] ValuesOf(PolicyAttribute attribute) =>
        IsRecorded && attribute.IsLookedUp ? Recorded(attribute.ToString()) : attribute.Read(this);

    public string[] Recorded(string name) =>
        [.. Evidence.Where(fact => fact.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Select(fact => fact.Value)];

    /// <summary>
    /// The evidence, followed by whatever the policy tests that was looked up: all that the packet itself does not say.
    /// </summary>
    public ValueList<NamedValue> ForTheRecord()
    {
        var facts = new List<NamedValue>(Evidence.Count + 4);
        facts.AddRange(Evidence.Span);
        for (var slot = 0; slot < _attributes.Length; slot++)
        {
            foreach (var value in _attributes[slot].IsLookedUp ? this[slot] : [])
            {
                facts.Add(new(_attributes[slot].ToString(), value));
            }
        }

        return [.. facts];
    }

    /// <summary>Authentication changes what the attributes are read from.</summary>
    public void ForgetValues() => Array.Clear(_values);
}
