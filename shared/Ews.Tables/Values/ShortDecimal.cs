using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Ews.Tables.Values;

/// <summary>
/// Quick ways between text and the numbers that people write, of at most 15 digits. They give what the framework
/// gives, several times faster, and leave every other number to it.
/// </summary>
public static class ShortDecimal
{
    // Up to here the digits and the power of ten are both exact, so their quotient is rounded correctly.
    private const int MostDigits = 15;

    private static ReadOnlySpan<double> Powers =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>The number that the reader stands on; infinite where it is too large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ReadNumber(this ref Utf8JsonReader json) =>
        TryParse(json.ValueSpan, (byte)'.', out var value, out _, out _) ? value : json.GetDouble();

    /// <summary>Writes a finite number so that it reads back the same.</summary>
    public static void WriteShortest(this Utf8JsonWriter json, string name, double value)
    {
        Span<byte> text = stackalloc byte[24];
        json.WritePropertyName(name);
        if (TryFormat(value, text, out var length))
        {
            json.WriteRawValue(text[..length], skipInputValidation: true);
        }
        else
        {
            json.WriteNumberValue(value);
        }
    }

    /// <summary>Writes a number of at most six decimals, with no exponent and no idle zeros.</summary>
    /// <param name="target">Of at least 24 bytes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryFormat(double value, Span<byte> target, out int length)
    {
        var millionths = Math.Round(value * 1e6);
        length = millionths < 0 ? 1 : 0;
        if (!(Math.Abs(millionths) < 1e15 && millionths / 1e6 == value))
        {
            return false;
        }

        target[0] = (byte)'-';
        var (whole, fraction) = Math.DivRem((ulong)(long)Math.Abs(millionths), 1_000_000UL);
        whole.TryFormat(target[length..], out var digits, default, CultureInfo.InvariantCulture);
        length += digits;
        if (fraction > 0)
        {
            // The leading 1 keeps the zeros after the point, and then gives way to the point.
            (fraction + 1_000_000).TryFormat(target[length..], out digits, default, CultureInfo.InvariantCulture);
            target[length] = (byte)'.';
            length = target[..(length + digits)].TrimEnd((byte)'0').Length;
        }

        return true;
    }

    /// <summary>Reads a minus, digits and one decimal mark, from characters or from UTF-8.</summary>
    /// <param name="whole">How many digits stand before the mark, also in a number too long for this; otherwise 0.</param>
    /// <param name="decimals">How many digits follow it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static bool TryParse<T>(ReadOnlySpan<T> text, T mark, out double value, out int whole, out int decimals)
        where T : struct, IBinaryInteger<T>
    {
        value = whole = decimals = 0;
        if (text.IsEmpty)
        {
            return false;
        }

        // Signs come at random, so they are handled without a branch.
        var signs = uint.CreateTruncating(text[0]) == '-' ? 1 : 0;
        long digits = 0;
        var point = AddDigits(text, signs, ref digits);
        var end = point;
        if ((uint)point < (uint)text.Length && text[point] == mark)
        {
            end = AddDigits(text, point + 1, ref digits);
            decimals = end - point - 1;
        }

        whole = end < text.Length ? 0 : point - signs;
        if (whole == 0 || whole + decimals > MostDigits)
        {
            return false;
        }

        var bits = BitConverter.DoubleToInt64Bits(digits / Powers[decimals]);
        value = BitConverter.Int64BitsToDouble(bits | ((long)signs << 63));
        return true;
    }

    /// <returns>Where the digits end.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int AddDigits<T>(ReadOnlySpan<T> text, int at, ref long digits)
        where T : struct, IBinaryInteger<T>
    {
        for (; (uint)at < (uint)text.Length && uint.CreateTruncating(text[at]) - '0' is <= 9 and var digit; at++)
        {
            digits = (digits * 10) + digit;
        }

        return at;
    }
}
