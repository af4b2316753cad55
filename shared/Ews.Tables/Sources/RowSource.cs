using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ews.Tables.Sources;

/// <summary>
/// The rows of a file in any format, one at a time. A cell is text, or a number that the format typed.
/// </summary>
internal abstract class RowSource(string name) : IDisposable
{
    private readonly char[] formatted = new char[32];
    private char[] text = new char[1024];
    private Slot[] slots = new Slot[64];
    private int used;
    private int cellStart;

    public string Name => name;

    /// <summary>The line on which the row starts.</summary>
    public int Line { get; protected set; }

    public int Count { get; private set; }

    /// <summary>Why the row could not be split into cells, if it could not.</summary>
    public string? Problem { get; protected set; }

    /// <summary>The character between cells, where the file is delimited text.</summary>
    public virtual char? Delimiter => null;

    /// <summary>The first row is known to be the header, with no title above it.</summary>
    public virtual bool StartsWithHeader => true;

    /// <summary>At least as many rows as there are, and ideally no more; 0 where that is not known.</summary>
    public virtual long ExpectedLines => 0;

    protected string Place => $"{name}, line {Line}";

    /// <summary>A cell's text as it stands, valid until the next call.</summary>
    public ReadOnlySpan<char> this[int cell]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref var slot = ref slots[cell];
            return slot.Start >= 0 ? text.AsSpan(slot.Start, slot.Length) : Format(slot.Number);
        }
    }

    public bool Next()
    {
        Count = used = cellStart = 0;
        Problem = null;
        return ReadRow();
    }

    public bool TryNumber(int cell, out double number)
    {
        ref var slot = ref slots[cell];
        number = slot.Number;
        return slot.Start < 0;
    }

    /// <summary>The cell's own line, where the row was gathered from several.</summary>
    public virtual int? OwnLineOf(int cell) => null;

    public bool IsBlankFrom(int first)
    {
        for (var cell = first; cell < Count; cell++)
        {
            if (TryNumber(cell, out _) || !this[cell].IsWhiteSpace())
            {
                return false;
            }
        }

        return true;
    }

    public abstract void Dispose();

    protected abstract bool ReadRow();

    protected void Add(ReadOnlySpan<char> cell)
    {
        Append(cell);
        EndCell();
    }

    protected void Add(StoredCell cell)
    {
        if (cell.IsNumber)
        {
            NextSlots(1)[0] = new Slot { Start = -1, Number = cell.Number };
        }
        else
        {
            Add(cell.Text);
        }
    }

    /// <summary>Adds cells of text, such as the names of a format that keeps them apart from its rows.</summary>
    protected void AddAll(IEnumerable<string> cells)
    {
        foreach (var cell in cells)
        {
            Add(cell);
        }
    }

    /// <summary>Adds to the text of the cell that <see cref="EndCell"/> will end.</summary>
    protected void Append(ReadOnlySpan<char> part)
    {
        if (used - cellStart + part.Length > Limits.CellLength)
        {
            throw LongCell();
        }

        Store(part);
    }

    protected void EndCell()
    {
        NextSlots(1)[0].Cover(cellStart, used - cellStart);
        cellStart = used;
    }

    /// <summary>Adds the cells of a line that has no quotes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void AddSplit(ReadOnlySpan<char> line, char delimiter)
    {
        var offset = used;
        Store(line);
        Split(line, delimiter, offset, NextSlots(line.Count(delimiter) + 1));
        cellStart = used;
        for (var cell = 0; line.Length > Limits.CellLength && cell < Count; cell++)
        {
            if (slots[cell].Length > Limits.CellLength)
            {
                throw LongCell();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Split(ReadOnlySpan<char> line, char delimiter, int offset, Span<Slot> cells)
    {
        var letters = MemoryMarshal.Cast<char, ushort>(line);
        var wanted = Vector128.Create((ushort)delimiter);
        int cell = 0, start = 0, at = 0;
        for (; at + 64 <= letters.Length; at += 64)
        {
            var block = letters.Slice(at, 64);
            var found = Find(block, wanted) | (Find(block[16..], wanted) << 16)
                | (Find(block[32..], wanted) << 32) | (Find(block[48..], wanted) << 48);
            for (; found != 0; found &= found - 1)
            {
                var end = at + BitOperations.TrailingZeroCount(found);
                cells[cell++].Cover(offset + start, end - start);
                start = end + 1;
            }
        }

        for (; cell < cells.Length - 1; cell++)
        {
            var end = at + line[at..].IndexOf(delimiter);
            cells[cell].Cover(offset + start, end - start);
            at = start = end + 1;
        }

        cells[cell].Cover(offset + start, line.Length - start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Find(ReadOnlySpan<ushort> letters, Vector128<ushort> wanted) => Vector128.Narrow(
        Vector128.Equals(Vector128.Create(letters), wanted),
        Vector128.Equals(Vector128.Create(letters[8..]), wanted)).ExtractMostSignificantBits();

    private InputException LongCell() =>
        Limits.Passed(Place, Limits.CellLength, "characters in a cell", "Look for a quote that is not closed.");

    private ReadOnlySpan<char> Format(double number)
    {
        // Whole numbers are often ids, which must not gain an exponent.
        var form = double.IsInteger(number) && Math.Abs(number) < 1e20 ? "F0" : "R";
        number.TryFormat(formatted, out var length, form, CultureInfo.InvariantCulture);
        return formatted.AsSpan(0, length);
    }

    private void Store(ReadOnlySpan<char> part)
    {
        if (used + part.Length > text.Length)
        {
            if (used + part.Length > Limits.RowLength)
            {
                throw Limits.Passed(Place, Limits.RowLength, "characters in a row", "Shorten its cells.");
            }

            Array.Resize(ref text, Math.Min(2 * (used + part.Length), Limits.RowLength));
        }

        part.CopyTo(text.AsSpan(used));
        used += part.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Slot> NextSlots(int count)
    {
        if (Count + count > slots.Length)
        {
            GrowSlots(Count + count);
        }

        Count += count;
        return slots.AsSpan(Count - count, count);
    }

    private void GrowSlots(int needed)
    {
        if (needed > Limits.Columns)
        {
            throw Limits.Passed(Place, Limits.Columns, "columns", "Leave out those that are not needed.");
        }

        Array.Resize(ref slots, Math.Min(2 * needed, Limits.Columns));
    }

    private struct Slot
    {
        public int Start;
        public int Length;
        public double Number;

        public void Cover(int start, int length) => (Start, Length) = (start, length);
    }
}
