using System.Security.Cryptography;

namespace Limen.Web.Console.Objects;

/// <summary>A file that was previewed, with the summary that the operator saw.</summary>
internal sealed record Upload(Guid Owner, ObjectKind Kind, string Name, byte[] Content, string Summary = "");

/// <summary>Files between their preview and their import. They may hold passwords, so they stay in memory, briefly.</summary>
internal sealed class Uploads
{
    /// <summary>Room for a million endpoints with their groups. The command line takes larger files.</summary>
    public const int MaxBytes = 32 << 20;

    /// <summary>With <see cref="MaxBytes"/>, this bounds the memory held. The oldest makes room.</summary>
    private const int MaxHeld = 4;

    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(15);

    private readonly List<(string Key, Upload Upload, ITimer Expiry)> _held = [];

    /// <summary>Returns the key by which its owner can take it.</summary>
    public string Hold(Upload upload, TimeProvider time)
    {
        var key = RandomNumberGenerator.GetHexString(32);
        lock (_held)
        {
            if (_held.Count == MaxHeld)
            {
                Take(_held[0].Key, _held[0].Upload.Owner);
            }

            _held.Add((key, upload, time.CreateTimer(_ => Take(key, upload.Owner), null, Lifetime, Timeout.InfiniteTimeSpan)));
        }

        return key;
    }

    /// <summary>The file, once only.</summary>
    public Upload? Take(string? key, Guid owner)
    {
        lock (_held)
        {
            var index = _held.FindIndex(held => held.Key == key && held.Upload.Owner == owner);
            if (index < 0)
            {
                return null;
            }

            var (_, upload, expiry) = _held[index];
            _held.RemoveAt(index);
            expiry.Dispose();
            return upload;
        }
    }
}
