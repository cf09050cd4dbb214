using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace EdgeHar.Sensors.Recordings;

/// <summary>The one place that turns users' bytes into text.</summary>
internal static class TextDecoding
{
    /// <summary>Follows a byte-order mark; otherwise takes UTF-16 by its zero bytes, then UTF-8 if it is valid, then Windows-1252.</summary>
    public static TextReader Open(SourceFile file)
    {
        byte[] head = new byte[64 << 10];
        using (Stream stream = file.Open())
            Array.Resize(ref head, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));

        Encoding encoding = head switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.ToUtf16(head, new char[head.Length], out _, out _, replaceInvalidSequences: false, isFinalBlock: false) == OperationStatus.InvalidData =>
                CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
            _ => Encoding.UTF8,
        };
        return new StreamReader(file.Open(), encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 16 << 10);
    }
}
