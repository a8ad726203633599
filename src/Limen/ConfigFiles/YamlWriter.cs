using Limen.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Limen.ConfigFiles;

/// <summary>Writes nodes as a person would: short lists on one line, and quotes only where they are needed.</summary>
internal static class YamlWriter
{
    private const int ShortLine = 80;

    public static void Write(Node root, TextWriter output)
    {
        var emitter = new Emitter(output, EmitterSettings.Default.WithIndentedSequences().WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        Emit(root, emitter);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
    }

    private static void Emit(Node node, Emitter emitter)
    {
        switch (node)
        {
            case TextNode { Text: var text }:
                var quoted = YamlReader.IsNull(text) || Printable.Escape(text) != text;
                emitter.Emit(new Scalar(default, default, text, quoted ? ScalarStyle.DoubleQuoted : ScalarStyle.Any, true, true));
                break;
            case ListNode { Items: var items }:
                var isShort = items.Sum(item => item is TextNode word ? word.Text.Length + 2L : ShortLine) < ShortLine;
                emitter.Emit(new SequenceStart(default, default, true, isShort ? SequenceStyle.Flow : SequenceStyle.Block));
                items.ToList().ForEach(item => Emit(item, emitter));
                emitter.Emit(new SequenceEnd());
                break;
            case MapNode map:
                emitter.Emit(new MappingStart());
                foreach (var (key, value) in map.Entries)
                {
                    Emit(key, emitter);
                    Emit(value, emitter);
                }

                emitter.Emit(new MappingEnd());
                break;
            default:
                emitter.Emit(new Scalar("null"));
                break;
        }
    }
}
