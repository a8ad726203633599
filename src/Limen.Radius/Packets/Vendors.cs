namespace Limen.Radius;

/// <summary>Private enterprise numbers, as Vendor-Specific attributes carry them.</summary>
public static class VendorId
{
    public const uint Standard = 0;
    public const uint Cisco = 9;
    public const uint Hp = 11;
    public const uint Microsoft = 311;
    public const uint Juniper = 2636;
    public const uint Airespace = 14179;
    public const uint Aruba = 14823;
    public const uint MikroTik = 14988;
}

/// <summary>Cisco's attribute numbers.</summary>
public static class CiscoType
{
    public const byte AvPair = 1;
    public const byte NasPort = 2;
}

/// <summary>HP's attribute numbers.</summary>
public static class HpType
{
    public const byte PortBounceHost = 23;
    public const byte UserRole = 25;
}

/// <summary>Microsoft's attribute numbers (RFC 2548).</summary>
public static class MicrosoftType
{
    public const byte ChapResponse = 1;
    public const byte ChapError = 2;
    public const byte MppeEncryptionPolicy = 7;
    public const byte MppeEncryptionTypes = 8;
    public const byte ChapChallenge = 11;
    public const byte MppeSendKey = 16;
    public const byte MppeRecvKey = 17;
    public const byte Chap2Response = 25;
    public const byte Chap2Success = 26;
}

/// <summary>Juniper's attribute numbers.</summary>
public static class JuniperType
{
    public const byte VoipVlan = 49;
    public const byte AvPair = 52;
}

/// <summary>The attribute numbers of Cisco's wireless controllers.</summary>
public static class AirespaceType
{
    public const byte WlanId = 1;
    public const byte AclName = 6;
}

/// <summary>Aruba's attribute numbers.</summary>
public static class ArubaType
{
    public const byte UserRole = 1;
    public const byte EssidName = 5;
    public const byte PortBounceHost = 40;
}
