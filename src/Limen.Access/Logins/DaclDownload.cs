using System.Buffers.Binary;
using System.Text;
using Limen.Access.Intake;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Radius;

namespace Limen.Access.Logins;

/// <summary>
/// Hands a Cisco device the ACL that an Access-Accept named. What does not fit into one packet follows in Access-Challenges,
/// whose State is the number of the next line, so a download keeps nothing in memory. It makes no session.
/// </summary>
internal sealed class DaclDownload(SessionTracker sessions, DropReporter drops)
{
    private const int StateBytes = 2 + sizeof(int);
    private const int PairOverhead = 8;

    public static bool IsAskedFor(RadiusPacket packet) =>
        packet.Attributes.GetBytes(AttributeType.UserName).StartsWith("#ACSACL#"u8);

    public void Handle(Exchange exchange)
    {
        // The request has no password, so the signature is all that shows who asks.
        if (!drops.CheckSignature(exchange, "an ACL download always needs one", Step.DaclWithoutMessageAuthenticator))
        {
            return;
        }

        var attributes = exchange.Packet.Attributes;
        var name = attributes.GetText(AttributeType.UserName)!;
        var ipv6 = name.StartsWith($"{DownloadableAcl.Prefix}IPV6-", StringComparison.Ordinal);
        var state = attributes.GetBytes(AttributeType.State);
        var first = state.IsEmpty ? 0 : state.Length == sizeof(int) ? BinaryPrimitives.ReadInt32BigEndian(state) : -1;
        if (!HasDownloadEvent(attributes))
        {
            Finish(exchange, exchange.StartReply(RadiusCode.AccessReject), Step.DaclWithoutEvent);
        }
        else if (Find(exchange.Config, name, ipv6) is not { } acl)
        {
            Finish(exchange, exchange.StartReply(RadiusCode.AccessReject), Step.DaclUnknown);
        }
        else if (first < 0 || first >= acl.Lines.Count)
        {
            Finish(exchange, exchange.StartReply(RadiusCode.AccessReject), Step.UnknownState);
        }
        else
        {
            SendPart(exchange, acl, first, ipv6 ? "ipv6" : "ip");
        }
    }

    private static bool HasDownloadEvent(AttributeList attributes)
    {
        foreach (var attribute in attributes)
        {
            if (attribute.Is(VendorId.Cisco, CiscoType.AvPair)
                && attribute.Value.TrimEnd((byte)0).SequenceEqual("aaa:event=acl-download"u8))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Only the present version is served: a device must never join the parts of two.</summary>
    private static DownloadableAcl? Find(ConfigSnapshot config, string fullName, bool ipv6) =>
        fullName.Split('-', 3) is [_, _, var rest] && rest.LastIndexOf('-') is > 0 and var end
        && config.All<DownloadableAcl>().Find(rest[..end]) is { } acl
        && acl.Family != (ipv6 ? AclFamily.IPv4 : AclFamily.IPv6)
        && acl.FullName(ipv6).Equals(fullName, StringComparison.OrdinalIgnoreCase)
            ? acl
            : null;

    private void SendPart(Exchange exchange, DownloadableAcl acl, int first, string family)
    {
        var pairs = new List<string>();
        var room = exchange.StartReply(RadiusCode.AccessChallenge).Remaining - StateBytes;
        for (var line = first; line < acl.Lines.Count; line++)
        {
            var pair = $"{family}:inacl#{line + 1}={acl.Lines[line]}";
            room -= PairOverhead + Encoding.UTF8.GetByteCount(pair);

            // One line always goes in. If even that does not fit, the request is dropped and no empty part goes round for ever.
            if (room < 0 && pairs.Count > 0)
            {
                break;
            }

            pairs.Add(pair);
        }

        var next = first + pairs.Count;
        var reply = exchange.StartReply(next == acl.Lines.Count ? RadiusCode.AccessAccept : RadiusCode.AccessChallenge);
        pairs.ForEach(pair => reply.AddText(VendorId.Cisco, CiscoType.AvPair, pair));
        if (next == acl.Lines.Count)
        {
            Finish(exchange, reply, null);
        }
        else
        {
            reply.AddInteger(AttributeType.State, (uint)next);
            drops.TryReply(exchange, reply);
        }
    }

    private void Finish(Exchange exchange, PacketBuilder reply, Step? failure)
    {
        if (reply.Error is null)
        {
            var (trail, connection) = (new Trail(), exchange.ReadConnection());
            trail.Add(Step.AccessRequestReceived);
            if (failure is { } reason)
            {
                trail.Fail(reason);
            }

            trail.Add(failure is null ? Step.AccessAcceptSent : Step.AccessRejectSent);
            sessions.Record(
                trail.ToAttempt(connection, new() { Outcome = failure is null ? Outcome.DaclSent : Outcome.Rejected }) with
                {
                    UserName = connection.RadiusUserName,
                    Request = AttributeDecoder.WithoutSecrets(exchange.Packet.Attributes),
                });
        }

        drops.TryReply(exchange, reply);
    }
}
