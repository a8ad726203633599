using System.Buffers.Binary;

namespace Limen.Eap.Methods;

/// <summary>What a peer says in PEAP's last inner packet (MS-PEAP, 2.2.8).</summary>
/// <param name="IsSuccess">Its Result TLV.</param>
/// <param name="Cryptobinding">That whole TLV, if it sent one.</param>
internal sealed record PeapTlvs(bool IsSuccess, byte[]? Cryptobinding)
{
    public const byte CryptobindingType = 12;

    private const byte ResultType = 3;
    private const byte Mandatory = 0x80;
    private const int HeaderLength = 4;

    public static byte[] Result(bool success) => [Mandatory, ResultType, 0, 2, 0, (byte)(success ? 1 : 2)];

    public static PeapTlvs Parse(ReadOnlySpan<byte> tlvs)
    {
        bool? success = null;
        byte[]? binding = null;
        while (!tlvs.IsEmpty)
        {
            var length = HeaderLength + (tlvs.Length < HeaderLength ? 0 : BinaryPrimitives.ReadUInt16BigEndian(tlvs[2..]));
            if (length > tlvs.Length)
            {
                throw new EapException(EapError.Malformed, "a PEAP TLV is cut short");
            }

            switch (BinaryPrimitives.ReadUInt16BigEndian(tlvs) & 0x3FFF)
            {
                case ResultType when success is null:
                    success = tlvs[HeaderLength..length] is [0, 1];
                    break;
                case CryptobindingType when binding is null:
                    binding = tlvs[..length].ToArray();
                    break;
                case var type when type is ResultType or CryptobindingType || (tlvs[0] & Mandatory) != 0:
                    throw new EapException(EapError.Malformed, $"PEAP TLV {type} is repeated, or mandatory and unknown");
            }

            tlvs = tlvs[length..];
        }

        return new(success ?? throw new EapException(EapError.Malformed, "the PEAP result is missing"), binding);
    }
}
