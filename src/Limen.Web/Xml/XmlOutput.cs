using System.Buffers;
using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Xml;

/// <summary>
/// One XML answer on its way to a client. The framework's writer will not do: it puts a space in an empty element, which
/// clients that slice the text do not expect, and it throws on characters that a RADIUS packet may well hold.
/// </summary>
internal sealed class XmlOutput : IDisposable
{
    /// <summary>An answer below this size goes out whole, with a Content-Length; a longer one in pieces of this size.</summary>
    private const int PieceBytes = 32 * 1024;

    /// <summary>Room for any number, time or address.</summary>
    private const int FormattedBytes = 64;

    private static readonly SearchValues<char> Plain =
        SearchValues.Create([.. Enumerable.Range(' ', '~' - ' ' + 1).Select(c => (char)c).Except("<>&\"")]);

    private readonly HttpResponse _response;
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(2 * PieceBytes);
    private int _length;

    public XmlOutput(HttpResponse response)
    {
        _response = response;
        response.ContentType = "application/xml;charset=UTF-8";
        Markup("""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"""u8);
    }

    public void Markup(ReadOnlySpan<byte> utf8)
    {
        utf8.CopyTo(Room(utf8.Length));
        _length += utf8.Length;
    }

    public void Markup(string markup) => Markup(Encoding.UTF8.GetBytes(markup));

    /// <summary>Writes text, fit for an element or an attribute. What XML 1.0 cannot hold becomes U+FFFD.</summary>
    public void Text(ReadOnlySpan<char> text)
    {
        while (true)
        {
            var plain = text.IndexOfAnyExcept(Plain) is >= 0 and var special ? special : text.Length;
            _length += Encoding.UTF8.GetBytes(text[..plain], Room(plain));
            if (plain == text.Length)
            {
                return;
            }

            Rune.DecodeFromUtf16(text[plain..], out var rune, out var used);
            text = text[(plain + used)..];
            var substitute = Substitute(rune.Value);
            Markup(substitute);
            _length += substitute.IsEmpty ? rune.EncodeToUtf8(Room(4)) : 0;
        }
    }

    public void Formatted<T>(T value, string? format = null) where T : IUtf8SpanFormattable
    {
        value.TryFormat(Room(FormattedBytes), out var written, format, CultureInfo.InvariantCulture);
        _length += written;
    }

    /// <summary>Sends what has gathered if it makes a piece, and waits while the client is not reading.</summary>
    public ValueTask DrainAsync() => _length < PieceBytes ? default : SendAsync();

    public ValueTask CompleteAsync()
    {
        if (!_response.HasStarted)
        {
            _response.ContentLength = _length;
        }

        return SendAsync();
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    // A parser would turn a literal tab or line end in an attribute into a space.
    private static ReadOnlySpan<byte> Substitute(int character) => character switch
    {
        '<' => "&lt;"u8,
        '>' => "&gt;"u8,
        '&' => "&amp;"u8,
        '"' => "&quot;"u8,
        '\t' => "&#9;"u8,
        '\n' => "&#10;"u8,
        '\r' => "&#13;"u8,
        < ' ' or 0xFFFE or 0xFFFF => "\uFFFD"u8,
        _ => [],
    };

    private async ValueTask SendAsync()
    {
        await _response.Body.WriteAsync(_buffer.AsMemory(0, _length), _response.HttpContext.RequestAborted);
        _length = 0;
    }

    private Span<byte> Room(int bytes)
    {
        if (_length + bytes > _buffer.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent(2 * (_length + bytes));
            _buffer.AsSpan(0, _length).CopyTo(larger);
            ArrayPool<byte>.Shared.Return(_buffer);
            _buffer = larger;
        }

        return _buffer.AsSpan(_length);
    }
}
