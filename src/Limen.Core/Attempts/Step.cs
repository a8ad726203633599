namespace Limen.Core.Attempts;

/// <summary>
/// One thing that happened during an attempt; some are also failure reasons. The numbers are ISE's, because clients look them
/// up, except from 90001 to 90999, which are for causes that ISE does not tell apart.
/// </summary>
public enum Step
{
    // RADIUS
    AccessRequestReceived = 11001,
    AccessAcceptSent = 11002,
    AccessRejectSent = 11003,
    AccountingRequestReceived = 11004,
    UnknownDevice = 11007,
    MalformedHeader = 11012,
    MalformedAttribute = 11014,
    NewConversation = 11017,
    MabByServiceType = 11027,
    MabByUserName = 11028,
    InvalidMessageAuthenticator = 11036,
    InvalidAccountingAuthenticator = 11038,
    WrongSharedSecret = 90001,
    MissingMessageAuthenticator = 90002,
    MissingCredentials = 90003,
    UnexpectedPacketType = 90004,
    IncompleteAccounting = 90005,
    ReplyTooLarge = 90006,
    UnknownState = 11051,

    // Results
    DaclAdded = 11022,
    DaclUnknown = 11023,
    DaclWithoutMessageAuthenticator = 11024,
    DaclWithoutEvent = 11025,
    ResultLeftOut = 90010,

    // CoA
    RequestSent = 11100,
    AnswerReceived = 11101,
    RequestTimedOut = 11104,
    DisconnectAsked = 11201,
    PortShutdownAsked = 11202,
    PortBounceAsked = 11203,
    ReauthenticationAsked = 11204,
    CoaDeviceUnknown = 11205,
    CoaUnanswered = 11213,
    CoaAnswerInvalid = 11214,
    DisconnectBuilt = 11217,
    PortShutdownBuilt = 11218,
    PortBounceBuilt = 11219,
    ReauthenticationBuilt = 11220,
    DisconnectAck = 11221,
    DisconnectNak = 11222,
    CoaAck = 11223,
    CoaNak = 11224,
    CoaRefused = 5417,

    // EAP
    NoEapMethodAllowed = 11509,
    EapWithoutMessageAuthenticator = 12955,

    // Certificates
    CertificateUntrusted = 12514,
    CertificateExpired = 12516,
    CertificateRevoked = 12517,
    CertificateNotYetValid = 90020,
    RevocationUnknown = 90021,
    CertificateUnsuitable = 90022,

    // Policy
    RuleMatched = 15004,
    DefaultRuleMatched = 15006,
    ChoosingAllowedProtocols = 15008,
    IdentitySourceChosen = 15013,
    AuthorizationProfileChosen = 15016,
    PapNotAllowed = 15024,
    RunningAuthorizationRules = 15036,
    DeniedByAuthorization = 15039,
    RunningAuthenticationRules = 15041,
    ChapNotAllowed = 15045,
    MsChapV2NotAllowed = 15047,
    ChoosingPolicySet = 15049,
    MabNotAllowed = 90007,
    EapMd5NotAllowed = 12003,
    PeapNotAllowed = 12303,
    EapTlsNotAllowed = 12503,
    TtlsNotAllowed = 90011,
    InnerMethodNotAllowed = 90012,
    Quarantined = 90013,

    // Authentication
    SequenceExhausted = 22016,
    DeniedByAuthentication = 22017,
    Authenticated = 22037,
    CertificateNotExpected = 22045,
    CertificateLacksName = 22047,
    ApplyingChoiceForProcessFailure = 22059,
    NoStoreForCredential = 22064,
    SequenceChosen = 22072,
    WrongPassword = 22040,
    UnknownIdentity = 22056,
    ApplyingChoiceForFailure = 22057,
    ApplyingChoiceForUnknown = 22058,
    ChoiceIsContinue = 22060,
    ChoiceIsReject = 22061,
    ChoiceIsDrop = 22062,
    PasswordNotSet = 90008,
    UserExpired = 90009,
    MustChangePassword = 24203,
    UserDisabled = 24206,
    SearchingEndpoints = 24209,
    SearchingUsers = 24210,
    EndpointFound = 24211,
    UserFound = 24212,
    UserNotFound = 24216,
    EndpointNotFound = 24217,

    // Directories
    AskingDirectory = 24430,
    DirectoryUnreachable = 90014,
}
