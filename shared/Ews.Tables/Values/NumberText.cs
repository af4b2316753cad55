using System.Globalization;
using System.Runtime.CompilerServices;

namespace Ews.Tables.Values;

/// <summary>Numbers as people write them: grouped, signed in any way, with a currency, percent or exponent.</summary>
internal static class NumberText
{
    private const int Longest = 400;

    private static readonly Words Currencies = new(
        "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "RUB", "PLN", "CZK", "HUF", "SEK", "NOK", "DKK", "CAD",
        "AUD", "NZD", "BRL", "MXN", "ZAR", "RON", "UAH", "HKD", "SGD", "US$", "R$", "A$", "C$", "kr", "kr.",
        "z\u0142", "K\u010d");

    /// <summary>The fast path, for a minus, digits and one decimal mark.</summary>
    /// <param name="whole">How many digits stand before the mark.</param>
    /// <param name="decimals">How many digits follow it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryPlain(ReadOnlySpan<char> text, char mark, out double value, out int whole, out int decimals) =>
        ShortDecimal.TryParse(text, mark, out value, out whole, out decimals)
        || (whole > 0 && mark == '.' && TryFinite(text, out value));

    /// <summary>The number with a decimal point, and with a decimal comma.</summary>
    public static Meaning Read(ReadOnlySpan<char> text)
    {
        var first = text.IndexOfAnyInRange('0', '9');
        if (first < 0 || text.Length > Longest)
        {
            // A spreadsheet's accounting format shows zero as a dash beside the currency.
            var dash = default(Affix);
            return first < 0 && text.Length <= Longest && dash.TryRead(text)
                && dash is { Minuses: 1, Currencies: 1, Pluses: 0, Opens: 0, Closes: 0, Percents: 0 }
                ? new Meaning(0, 0, FirstIsUsual: true)
                : Meaning.Nothing;
        }

        var end = text.LastIndexOfAnyInRange('0', '9') + 1;
        first -= first > 0 && text[first - 1] is '.' or ',' && (first == 1 || !char.IsLetter(text[first - 2])) ? 1 : 0;
        end += end < text.Length && text[end] == '.' ? 1 : 0;
        if (!TryAffixes(text[..first], text[end..], out var negative, out var exponent))
        {
            return Meaning.Nothing;
        }

        var body = text[first..end];
        var power = body.IndexOfAny('e', 'E');
        if (power >= 0)
        {
            var style = NumberStyles.AllowLeadingSign;
            if (!short.TryParse(body[(power + 1)..], style, CultureInfo.InvariantCulture, out var written))
            {
                return Meaning.Nothing;
            }

            exponent += written;
            body = body[..power];
        }

        var sign = negative ? -1 : 1;
        return new Meaning(
            sign * Value(body, '.', exponent, mayGroup: power < 0),
            sign * Value(body, ',', exponent, mayGroup: power < 0),
            FirstIsUsual: !body.Contains(','));
    }

    private static bool TryAffixes(
        ReadOnlySpan<char> before, ReadOnlySpan<char> after, out bool negative, out int exponent)
    {
        var left = default(Affix);
        var right = default(Affix);
        var known = left.TryRead(before) && right.TryRead(after);
        negative = left.Minuses + right.Minuses + left.Opens > 0;
        exponent = -2 * (left.Percents + right.Percents);
        return known
            && left.Minuses + right.Minuses + left.Pluses + left.Opens <= 1
            && left.Percents + right.Percents + left.Currencies + right.Currencies <= 1
            && left.Opens == right.Closes
            && left.Closes + right.Opens + right.Pluses == 0;
    }

    private static double Value(ReadOnlySpan<char> body, char mark, int exponent, bool mayGroup)
    {
        var at = body.IndexOf(mark);
        var whole = at < 0 ? body : body[..at];
        var fraction = at < 0 ? [] : body[(at + 1)..];
        var grouped = whole.ContainsAnyExceptInRange('0', '9');
        if (fraction.ContainsAnyExceptInRange('0', '9') || (grouped && !(mayGroup && IsGrouped(whole))))
        {
            return double.NaN;
        }

        Span<char> plain = stackalloc char[body.Length + 12];
        var length = 0;
        foreach (var letter in whole)
        {
            plain[length] = letter;
            length += char.IsAsciiDigit(letter) ? 1 : 0;
        }

        plain[length..].TryWrite(CultureInfo.InvariantCulture, $".{fraction}e{exponent}", out var rest);
        return TryFinite(plain[..(length + rest)], out var value) ? value : double.NaN;
    }

    // Groups of three, or the Indian 12,34,567.
    private static bool IsGrouped(ReadOnlySpan<char> whole)
    {
        var lead = whole.IndexOfAnyExceptInRange('0', '9');
        var separator = whole[lead];
        if (lead is 0 or > 3 || whole[0] == '0'
            || separator is not (',' or '.' or ' ' or '\'' or '\u2019' or '\u00a0' or '\u202f' or '\u2009'))
        {
            return false;
        }

        var rest = whole[(lead + 1)..];
        var size = separator == ',' && lead < 3 && rest.IndexOf(',') == 2 ? 2 : 3;
        foreach (var range in rest.Split(separator))
        {
            var expected = range.End.Value == rest.Length ? 3 : size;
            if (rest[range].Length != expected || rest[range].ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }

    private static bool TryFinite(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>What stands on one side of the digits.</summary>
    private struct Affix
    {
        public int Minuses, Pluses, Opens, Closes, Percents, Currencies;

        public bool TryRead(ReadOnlySpan<char> text)
        {
            for (var at = 0; at < text.Length; at++)
            {
                switch (text[at])
                {
                    case '-' or '\u2212' or '\u2013':
                        Minuses++;
                        break;
                    case '+':
                        Pluses++;
                        break;
                    case '(':
                        Opens++;
                        break;
                    case ')':
                        Closes++;
                        break;
                    case '%':
                        Percents++;
                        break;
                    case var letter when char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol:
                        Currencies++;
                        break;
                    case var letter when !char.IsWhiteSpace(letter):
                        var length = text[at..].IndexOfAny(" \u00a0()") is >= 0 and var end ? end : text.Length - at;
                        if (length == 0 || !NumberText.Currencies.Contains(text.Slice(at, length)))
                        {
                            return false;
                        }

                        Currencies++;
                        at += length - 1;
                        break;
                }
            }

            return true;
        }
    }
}
