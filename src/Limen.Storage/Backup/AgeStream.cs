using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Limen.Storage.Backup;

/// <summary>
/// The body of an age file, to write or to read. Each chunk is sealed with its number and with whether it is the last, so none
/// can be changed, moved or left out, and no byte is handed to a reader before it is verified.
/// </summary>
/// <param name="file">Placed just after the header.</param>
/// <param name="key">From <see cref="AgeHeader"/>.</param>
/// <param name="beforeChunk">May throw to stop the work.</param>
internal sealed class AgeStream(Stream file, byte[] key, Action beforeChunk) : Stream
{
    public const int ChunkBytes = 64 << 10;
    public const int TagBytes = 16;

    private readonly ChaCha20Poly1305 _cipher = new(key);
    private readonly byte[] _clear = new byte[ChunkBytes];

    /// <summary>With room for the first byte of the next chunk, which is how a reader knows that there is one.</summary>
    private readonly byte[] _sealed = new byte[ChunkBytes + TagBytes + 1];
    private readonly byte[] _nonce = new byte[12];
    private long _chunks;
    private int _filled;
    private int _taken;
    private bool _ended;

    public override bool CanRead => file.CanRead;

    public override bool CanWrite => file.CanWrite;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            if (_filled == ChunkBytes)
            {
                Seal(isLast: false);
            }

            var count = Math.Min(buffer.Length, ChunkBytes - _filled);
            buffer[..count].CopyTo(_clear.AsSpan(_filled));
            buffer = buffer[count..];
            _filled += count;
        }
    }

    /// <summary>Writes the last chunk. Disposing does not, so that a file that was given up never passes for whole.</summary>
    public void Complete() => Seal(isLast: true);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_taken == _filled && !_ended)
        {
            Unseal();
        }

        var count = Math.Min(buffer.Length, _filled - _taken);
        _clear.AsSpan(_taken, count).CopyTo(buffer);
        _taken += count;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _cipher.Dispose();
        base.Dispose(disposing);
    }

    private byte[] NextNonce(bool isLast)
    {
        beforeChunk();
        BinaryPrimitives.WriteInt64BigEndian(_nonce.AsSpan(3), _chunks++);
        _nonce[^1] = isLast ? (byte)1 : (byte)0;
        return _nonce;
    }

    private void Seal(bool isLast)
    {
        _cipher.Encrypt(
            NextNonce(isLast), _clear.AsSpan(0, _filled), _sealed.AsSpan(0, _filled), _sealed.AsSpan(_filled, TagBytes));
        file.Write(_sealed, 0, _filled + TagBytes);
        _filled = 0;
    }

    private void Unseal()
    {
        var ahead = _chunks == 0 ? 0 : 1;
        _sealed[0] = _sealed[^1];
        var count = ahead + file.ReadAtLeast(_sealed.AsSpan(ahead), _sealed.Length - ahead, throwOnEndOfStream: false);
        var (isLast, size) = (count < _sealed.Length, Math.Min(count - TagBytes, ChunkBytes));
        if (size < 0)
        {
            throw new InvalidDataException("it was cut short or altered");
        }

        try
        {
            _cipher.Decrypt(NextNonce(isLast), _sealed.AsSpan(0, size), _sealed.AsSpan(size, TagBytes), _clear.AsSpan(0, size));
        }
        catch (AuthenticationTagMismatchException e)
        {
            throw new InvalidDataException("it was cut short or altered", e);
        }

        (_filled, _taken, _ended) = (size, 0, isLast);
    }
}
