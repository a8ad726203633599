using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Eap;

namespace Limen.Access.Eap;

/// <summary>An EAP method's proof in the form that the identity stores check.</summary>
internal sealed class EapCredential(PasswordProof proof) : Credential
{
    public override Secret? Password { get; } = proof is PlainProof plain ? new(plain.Reveal()) : null;

    public override bool TakesNtHash => proof is MsChapV2Proof;

    public override bool Matches(Secret password) => proof.Matches(password.Utf8);

    public override bool MatchesNtHash(ReadOnlySpan<byte> hash) => proof is MsChapV2Proof msChap && msChap.MatchesNtHash(hash);
}
