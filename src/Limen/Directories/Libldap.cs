using System.DirectoryServices.Protocols;
using System.Globalization;
using System.Net.Sockets;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Limen.Directories;

/// <summary>
/// What <see cref="LdapConnection"/> does not offer on Linux, done on its own libldap handle: a time limit for connecting, the
/// socket (a handshake or a bind has no time limit, and ends only when that is shut down), and a check of the certificate
/// that ldap.conf and the environment cannot turn off.
/// </summary>
internal sealed class Libldap(LdapConnection connection)
{
    private const int Descriptor = 0x1;
    private const int Restart = 0x9;
    private const int NetworkTimeout = 0x5005;
    private const int Url = 0x5006;
    private const int CaFile = 0x6002;
    private const int RequireCertificate = 0x6006;
    private const int LeastTlsVersion = 0x6007;
    private const int NewTlsContext = 0x600f;
    private const int Demand = 2;
    private const int Tls12 = 0x303;
    private const int CloseOnExec = 1;
    private const int DuplicateCloseOnExec = 1030;

    // In the order in which System.DirectoryServices.Protocols tries them, since both must get the same one.
    private static readonly nint Library = ((string[])["libldap.so.2", "libldap-2.6.so.0", "libldap-2.5.so.0"])
        .Select(name => NativeLibrary.TryLoad(name, out var library) ? library : 0)
        .FirstOrDefault(library => library != 0);

    private readonly SafeHandle _handle = (SafeHandle)typeof(LdapConnection)
        .GetField("_ldapHandle", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(connection)!;

    private delegate int Operation(SafeHandle ldap);

    private delegate int OperationWithControls(SafeHandle ldap, nint serverControls, nint clientControls);

    private delegate int OptionAccess(SafeHandle ldap, int option, [In, Out] byte[] value);

    public static void Require()
    {
        if (Library == 0)
        {
            throw new DirectoryException("directories need Linux with OpenLDAP's client library libldap, release 2.5 or later");
        }
    }

    /// <summary>Opens TCP only, and returns a second handle to the socket, which stays valid if libldap closes its own.</summary>
    public Socket? Connect(Uri server, TimeSpan limit)
    {
        Set(Restart, BitConverter.GetBytes(1));
        Set(Url, Text($"ldap://{HostOf(server)}:{PortOf(server)}"));
        Set(NetworkTimeout, TimeValue((nint)limit.TotalSeconds, limit.Milliseconds * 1000));
        if (Function<Operation>("ldap_connect")(_handle) != 0)
        {
            return null;
        }

        // With a limit, libldap would wait for the handshake in a busy loop.
        Set(NetworkTimeout, TimeValue(-1, 0));
        var descriptor = new byte[sizeof(int)];
        Check(Function<OptionAccess>("ldap_get_option")(_handle, Descriptor, descriptor), Descriptor);
        return new(new SafeSocketHandle(Opened(Fcntl(BitConverter.ToInt32(descriptor), DuplicateCloseOnExec, 0)), true));
    }

    /// <summary>Makes these the only CAs. libldap reads them from a file, which here exists in memory alone.</summary>
    public void Trust(string pem)
    {
        var descriptor = Opened(CreateMemoryFile(Text("ca"), CloseOnExec));
        using var file = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.Write(file, Encoding.UTF8.GetBytes(pem), 0);
        Set(CaFile, Text(string.Create(CultureInfo.InvariantCulture, $"/proc/self/fd/{descriptor}")));
        Set(RequireCertificate, BitConverter.GetBytes(Demand));
        Set(LeastTlsVersion, BitConverter.GetBytes(Tls12));
        Set(NewTlsContext, BitConverter.GetBytes(0));
    }

    /// <summary>Returns 0, the server's refusal of StartTLS (above 0), or libldap's own error (below 0).</summary>
    public int Secure(Uri server) => server.Scheme == "ldaps"
        ? Function<Operation>("ldap_install_tls")(_handle)
        : Function<OperationWithControls>("ldap_start_tls_s")(_handle, 0, 0);

    public static string HostOf(Uri server) => server.HostNameType == UriHostNameType.IPv6 ? server.Host : server.IdnHost;

    public static int PortOf(Uri server) => server.Port > 0 ? server.Port : 636;

    private static T Function<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(Library, name));

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static byte[] TimeValue(nint seconds, nint microseconds) =>
        MemoryMarshal.AsBytes<nint>([seconds, microseconds]).ToArray();

    private static int Opened(int descriptor) =>
        descriptor >= 0 ? descriptor : throw new DirectoryException(Marshal.GetLastPInvokeErrorMessage());

    private static void Check(int result, int option)
    {
        if (result != 0)
        {
            throw new DirectoryException($"libldap refused its option 0x{option:x}");
        }
    }

    [DllImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static extern int Fcntl(int descriptor, int command, int argument);

    [DllImport("libc", EntryPoint = "memfd_create", SetLastError = true)]
    private static extern int CreateMemoryFile(byte[] name, int flags);

    private void Set(int option, byte[] value) =>
        Check(Function<OptionAccess>("ldap_set_option")(_handle, option, value), option);
}
