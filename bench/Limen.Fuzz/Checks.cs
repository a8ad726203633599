using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text;

namespace Limen.Fuzz;

/// <summary>What the targets share.</summary>
internal static class Checks
{
    /// <summary>Unlike a length before each message, a mark between them survives the insertion of bytes.</summary>
    private static ReadOnlySpan<byte> Mark => "~~~"u8;

    public static void Require([DoesNotReturnIf(false)] bool holds, [CallerArgumentExpression(nameof(holds))] string claim = "")
    {
        if (!holds)
        {
            throw new InvalidOperationException($"It is not true that {claim}");
        }
    }

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Join(params byte[][] messages) => messages.Aggregate((all, next) => [.. all, .. Mark, .. next]);

    public static List<byte[]> Split(ReadOnlySpan<byte> input)
    {
        List<byte[]> messages = [];
        foreach (var range in input.Split(Mark))
        {
            messages.Add(input[range].ToArray());
        }

        return messages;
    }

    /// <summary>
    /// Fills in a field that no fuzzer could guess: zeros in the input become the right value, and anything else a wrong one.
    /// </summary>
    /// <returns>Whether the field is now right.</returns>
    public static bool Blend(Span<byte> field, ReadOnlySpan<byte> right)
    {
        for (var i = 0; i < right.Length; i++)
        {
            field[i] ^= right[i];
        }

        return field.StartsWith(right);
    }
}
