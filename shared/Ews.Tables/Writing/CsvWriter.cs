using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Ews.Tables.Values;

namespace Ews.Tables.Writing;

/// <summary>Turns a table into CSV, a block of bytes at a time.</summary>
internal sealed class CsvWriter(Table table)
{
    private const int Block = 1 << 20;
    private const int UsualCell = 12;
    private const int BlocksAhead = 8;
    private const int LongestNumber = 400;
    private const int RememberedCategories = 1_000;

    private static readonly SearchValues<char> Quoted = SearchValues.Create(",\"\r\n\t");

    private readonly Column[] columns = [.. table.Columns];

    // By column, the bytes of its first categories, which need not be guarded, quoted and encoded again.
    private readonly byte[]?[][] written =
    [
        .. table.Columns.Select(column =>
            new byte[]?[column is TextColumn text ? Math.Min(text.Categories.Count, RememberedCategories) : 0]),
    ];

    private byte[] buffer = new byte[4_096];
    private int used;

    /// <summary>Blocks of rows are made side by side while earlier ones are written, in order.</summary>
    public static void Write(Table table, Stream stream)
    {
        var widest = table.Columns.Sum(column =>
            column is TextColumn { Categories: [_, ..] words } ? 1L + words.Max(word => word.Length) : UsualCell);
        var rows = (int)Math.Max(1, Block / Math.Max(1, widest));
        var head = new CsvWriter(table);
        head.WriteHeader();
        head.WriteRows(0, rows).Flush(stream);
        var ahead = new Queue<Task<CsvWriter>>();
        foreach (var first in Enumerable.Range(1, Math.Max(0, table.RowCount - 1) / rows).Select(block => block * rows))
        {
            var writer = ahead.Count < BlocksAhead ? new CsvWriter(table) : FlushNext();
            ahead.Enqueue(Task.Run(() => writer.WriteRows(first, rows)));
        }

        while (ahead.Count > 0)
        {
            FlushNext();
        }

        CsvWriter FlushNext() => ahead.Dequeue().GetAwaiter().GetResult().Flush(stream);
    }

    /// <summary>The shortest digits that read back as the same number, without an exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Format(double value, Span<byte> target)
    {
        if (double.IsNaN(value) || value == 0)
        {
            target[0] = (byte)'0';
            return value == 0 ? 1 : 0;
        }

        if (ShortDecimal.TryFormat(value, target, out var length))
        {
            return length;
        }

        if (!double.IsFinite(value))
        {
            return Encoding.UTF8.GetBytes(value > 0 ? "inf" : "-inf", target);
        }

        value.TryFormat(target, out length, "R", CultureInfo.InvariantCulture);
        return target[..length].Contains((byte)'E')
            ? Encoding.UTF8.GetBytes(Expand(Encoding.UTF8.GetString(target[..length])), target)
            : length;
    }

    private static string Expand(string scientific)
    {
        var parts = scientific.Split('E');
        var sign = parts[0].StartsWith('-') ? "-" : "";
        var digits = string.Concat(parts[0].Where(char.IsAsciiDigit));
        var point = int.Parse(parts[1], CultureInfo.InvariantCulture) + 1;
        if (point <= 0)
        {
            return $"{sign}0.{new string('0', -point)}{digits}";
        }

        return sign + (point >= digits.Length ? digits.PadRight(point, '0') : digits.Insert(point, "."));
    }

    // A spreadsheet that splits at semicolons would start a cell, and so perhaps a formula, after one.
    private static bool HidesFormula(ReadOnlySpan<char> text)
    {
        for (var at = text.IndexOf(';'); at >= 0; at = text.IndexOf(';'))
        {
            text = text[(at + 1)..].TrimStart();
            if (text is ['=' or '+' or '-' or '@', ..])
            {
                return true;
            }
        }

        return false;
    }

    private void WriteHeader()
    {
        foreach (var column in columns)
        {
            WriteText(column.Name);
            buffer[used++] = (byte)',';
        }

        EndRow();
    }

    private CsvWriter WriteRows(int first, int count)
    {
        for (var row = first; row < Math.Min(first + count, table.RowCount); row++)
        {
            WriteRow(row);
        }

        return this;
    }

    private CsvWriter Flush(Stream stream)
    {
        stream.Write(buffer, 0, used);
        used = 0;
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRow(int row)
    {
        for (var index = 0; index < columns.Length; index++)
        {
            Reserve(LongestNumber);
            switch (columns[index])
            {
                case NumberColumn numbers:
                    used += Format(numbers[row], buffer.AsSpan(used));
                    break;
                case TextColumn texts when texts.Codes[row] >= 0:
                    WriteCategory(texts, texts.Codes[row], written[index]);
                    break;
                case DateColumn dates when dates[row] is { } date:
                    date.TryFormat(buffer.AsSpan(used), out var length, "O", CultureInfo.InvariantCulture);
                    used += length;
                    break;
            }

            buffer[used++] = (byte)',';
        }

        EndRow();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCategory(TextColumn column, int code, byte[]?[] remembered)
    {
        if (code >= remembered.Length)
        {
            WriteText(column.Categories[code]);
        }
        else if (remembered[code] is { } bytes)
        {
            Reserve(bytes.Length);
            bytes.CopyTo(buffer.AsSpan(used));
            used += bytes.Length;
        }
        else
        {
            var start = used;
            WriteText(column.Categories[code]);
            remembered[code] = buffer[start..used];
        }
    }

    private void EndRow()
    {
        used -= columns.Length > 0 ? 1 : 0;
        Reserve(1);
        buffer[used++] = (byte)'\n';
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteText(string text)
    {
        // Most ids are written as they are, a byte for a letter.
        Reserve(text.Length);
        var plain = 0;
        for (; plain < text.Length && (char.IsAsciiLetterOrDigit(text[plain]) || IsJoiner(text, plain)); plain++)
        {
            buffer[used + plain] = (byte)text[plain];
        }

        if (plain == text.Length)
        {
            used += plain;
            return;
        }

        text = FormulaGuard.Add(text);

        // With one column there is no comma to show a reader that a semicolon or a bar is not the delimiter.
        if (text.ContainsAny(Quoted) || HidesFormula(text) || (columns.Length == 1 && text.ContainsAny(';', '|')))
        {
            text = $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }

        Reserve(Encoding.UTF8.GetMaxByteCount(text.Length));
        used += Encoding.UTF8.GetBytes(text, buffer.AsSpan(used));

        static bool IsJoiner(string text, int at) => at > 0 && text[at] is '-' or '_';
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int bytes)
    {
        if (used + bytes >= buffer.Length)
        {
            Array.Resize(ref buffer, 2 * (used + bytes));
        }
    }
}
