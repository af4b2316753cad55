using System.Runtime.InteropServices;
using Ews.Tables.Sources;
using Ews.Tables.Values;

namespace Ews.Tables.Reading;

/// <summary>Reads categories and ids, making a string only of text that is new.</summary>
internal sealed class CategoryReader(ColumnPlan plan, ReadOptions options) : ColumnReader(plan, options)
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> known =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<Look> looks = [];
    private int[] codes = [];

    public override void Resize(int rows)
    {
        // Ids that have all differed so far are likely to go on differing.
        if (Plan.Kind == ColumnKind.Id && known.Dictionary.Count == codes.Length)
        {
            known.Dictionary.EnsureCapacity(rows);
        }

        Resize(ref codes, rows);
    }

    public override bool Read(RowSource source, int row)
    {
        var text = source[Plan.Cell].Trim();
        if (source.Delimiter is not null)
        {
            // ="007" is how exports keep a spreadsheet from dropping leading zeros.
            text = text is ['=', '"', .. var inner, '"'] && !inner.Contains('"') ? inner : FormulaGuard.Remove(text);
        }

        if (text.IsEmpty || (Plan.Kind == ColumnKind.Text && Cells.IsMissing(text)))
        {
            codes[row] = -1;
            return true;
        }

        if (text is [_, .., '.', '0'] && Plan.Kind == ColumnKind.Id && !text[..^2].ContainsAnyExceptInRange('0', '9'))
        {
            Assumption ??= (LineIn(source), $"the id {Cells.Quote(text)} is read as it is written, so it is not "
                + $"{Cells.Quote(text[..^2])}. If an export made a number of it, export the column as text.");
        }

        ref var code = ref CollectionsMarshal.GetValueRefOrAddDefault(known, text, out var seen);
        codes[row] = code = seen ? code : known.Dictionary.Count - 1;
        if (Plan.Inferred && seen)
        {
            Evidence.Count(looks[code]);
        }
        else if (Plan.Inferred)
        {
            looks.Add(Evidence.Observe(text, LineIn(source), out _));
        }

        return true;
    }

    public override Column Finish(int rows)
    {
        Resize(rows);
        var texts = new string[known.Dictionary.Count];
        foreach (var (text, code) in known.Dictionary)
        {
            texts[code] = text;
        }

        return new TextColumn(Plan.Name, codes, IsCodedInOrder() ? texts : Recode(texts));
    }

    private bool IsCodedInOrder()
    {
        var seen = 0;
        foreach (var code in codes)
        {
            if (code > seen)
            {
                return false;
            }

            seen += code == seen ? 1 : 0;
        }

        return seen == known.Dictionary.Count;
    }

    // So that a category met only in a row that was set aside is gone.
    private List<string> Recode(string[] texts)
    {
        var categories = new List<string>(texts.Length);
        var recoded = new int[texts.Length];
        foreach (ref var code in codes.AsSpan())
        {
            if (code >= 0 && recoded[code] == 0)
            {
                categories.Add(texts[code]);
                recoded[code] = categories.Count;
            }

            code = code < 0 ? code : recoded[code] - 1;
        }

        return categories;
    }
}
