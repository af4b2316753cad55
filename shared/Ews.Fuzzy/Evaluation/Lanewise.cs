using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ews.Fuzzy.Language;
using Ews.Fuzzy.Policies;
using Lanes = System.Span<System.Runtime.Intrinsics.Vector512<double>>;

namespace Ews.Fuzzy.Evaluation;

/// <summary>
/// The hot loops, each over registers of one length. They are optimised from their first call, since a command may
/// be over before the compiler would get to them. Where a processor has narrower vectors, the runtime splits these.
/// </summary>
internal static class Lanewise
{
    // Numbers this close, relative to their size, are equal: 1 - 900 / 1000 must reach 0.1.
    private const double Tolerance = 1e-12;

    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Whether <see cref="Slope"/> can compute a shape, which it cannot where a side is vertical.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSloped(ShapeTerm shape) =>
        (shape.IsFalling || shape.B - shape.A > 1e-300) && (shape.IsRising || shape.D - shape.C > 1e-300);

    [MethodImpl(Hot)]
    public static void Slope(ShapeTerm shape, Lanes values, Lanes into)
    {
        if (shape.IsRising || shape.IsFalling)
        {
            var zeroAt = shape.IsRising ? shape.A : shape.D;
            Ramp(zeroAt, 1 / ((shape.IsRising ? shape.B : shape.C) - zeroAt), values, into);
            return;
        }

        var start = Vector512.Create(shape.A);
        var up = Vector512.Create(1 / (shape.B - shape.A));
        var end = Vector512.Create(shape.D);
        var down = Vector512.Create(1 / (shape.D - shape.C));
        for (var i = 0; i < into.Length; i++)
        {
            var value = values[i];
            into[i] = Clamp(Vector512.MinNative((value - start) * up, (end - value) * down)) & IsPresent(value);
        }
    }

    /// <summary>Raises degrees to a power of two.</summary>
    public static void Hedge(double power, Lanes degrees)
    {
        for (; power != 1; power = power > 1 ? power / 2 : power * 2)
        {
            foreach (ref var degree in degrees)
            {
                degree = power > 1 ? degree * degree : Vector512.Sqrt(degree);
            }
        }
    }

    [MethodImpl(Hot)]
    public static void Negate(Lanes values, Lanes degrees)
    {
        for (var i = 0; i < degrees.Length; i++)
        {
            degrees[i] = (Vector512<double>.One - degrees[i]) & IsPresent(values[i]);
        }
    }

    [MethodImpl(Hot)]
    public static void FindMissing(Lanes values, bool negated, Lanes into)
    {
        var flip = negated ? Vector512<double>.Zero : Vector512<double>.AllBitsSet;
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = (IsPresent(values[i]) ^ flip) & Vector512<double>.One;
        }
    }

    [MethodImpl(Hot)]
    public static void Compare(Lanes left, Relation relation, Lanes right, Lanes into)
    {
        for (var i = 0; i < into.Length; i++)
        {
            // Every test below is false where a side is missing.
            var gap = left[i] - right[i];
            var slack = Vector512.MaxNative(Vector512.Abs(left[i]), Vector512.Abs(right[i])) * Tolerance;
            var holds = relation switch
            {
                Relation.Less => Vector512.LessThan(gap, -slack),
                Relation.AtMost => Vector512.LessThanOrEqual(gap, slack),
                Relation.Equal => Vector512.LessThanOrEqual(Vector512.Abs(gap), slack),
                Relation.Unequal => Vector512.GreaterThan(Vector512.Abs(gap), slack),
                Relation.AtLeast => Vector512.GreaterThanOrEqual(gap, -slack),
                _ => Vector512.GreaterThan(gap, slack),
            };
            into[i] = holds & Vector512<double>.One;
        }
    }

    [MethodImpl(Hot)]
    public static void Join(bool isAnd, Lanes left, Lanes right, Lanes into)
    {
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = isAnd ? Vector512.MinNative(left[i], right[i]) : Vector512.MaxNative(left[i], right[i]);
        }
    }

    /// <summary>Raises <paramref name="strongest"/> to the least of four degrees times a weight.</summary>
    [MethodImpl(Hot)]
    public static void Support(Lanes first, Lanes second, Lanes third, Lanes fourth, double weight, Lanes strongest)
    {
        var weights = Vector512.Create<double>(weight);

        // Cut to one length, they need no check of bounds in the loop.
        first = first[..strongest.Length];
        second = second[..strongest.Length];
        third = third[..strongest.Length];
        fourth = fourth[..strongest.Length];
        for (var i = 0; i < strongest.Length; i++)
        {
            var degree = Vector512.MinNative(
                Vector512.MinNative(first[i], second[i]), Vector512.MinNative(third[i], fourth[i]));
            strongest[i] = Vector512.MaxNative(strongest[i], degree * weights);
        }
    }

    [MethodImpl(Hot)]
    public static void Adjust(Adjustment adjustment, Lanes applies, Lanes memberships)
    {
        var add = Vector512.Create<double>(adjustment.Add);
        for (var i = 0; i < memberships.Length; i++)
        {
            var adjusted = Clamp((memberships[i] * adjustment.Multiply) + add);
            var chosen = Vector512.GreaterThan(applies[i], Vector512<double>.Zero);
            memberships[i] = Vector512.ConditionalSelect(chosen, adjusted, memberships[i]);
        }
    }

    /// <summary>As <see cref="Machine.Round"/>.</summary>
    [MethodImpl(Hot)]
    public static void Round(Lanes degrees)
    {
        foreach (ref var degree in degrees)
        {
            degree = Vector512.Floor((degree * 1e6) + Vector512.Create(0.5)) / 1e6;
        }
    }

    /// <summary>Writes a class's index in the lanes whose degree reaches its threshold.</summary>
    [MethodImpl(Hot)]
    public static void Mark(RiskClass concluded, Lanes degrees, Lanes marks)
    {
        var threshold = Vector512.Create<double>(concluded.Threshold);
        var index = Vector512.Create<double>(concluded.Index);
        for (var i = 0; i < marks.Length; i++)
        {
            marks[i] = Vector512.ConditionalSelect(
                Vector512.GreaterThanOrEqual(degrees[i], threshold), index, marks[i]);
        }
    }

    /// <summary>Copies values, making infinite ones missing. The two may be the same.</summary>
    [MethodImpl(Hot)]
    public static void CopyFinite(ReadOnlySpan<double> values, Span<double> into)
    {
        // Zero times a value is zero, except that zero times infinity is NaN.
        var vectors = MemoryMarshal.Cast<double, Vector512<double>>(values);
        var copies = MemoryMarshal.Cast<double, Vector512<double>>(into);
        for (var i = 0; i < vectors.Length; i++)
        {
            copies[i] = vectors[i] + (vectors[i] * 0.0);
        }

        for (var i = vectors.Length * Vector512<double>.Count; i < values.Length; i++)
        {
            into[i] = values[i] + (values[i] * 0.0);
        }
    }

    [MethodImpl(Hot)]
    private static void Ramp(double zeroAt, double slope, Lanes values, Lanes into)
    {
        var start = Vector512.Create(zeroAt);
        var slopes = Vector512.Create(slope);
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = Clamp((values[i] - start) * slopes) & IsPresent(values[i]);
        }
    }

    // NaN alone differs from itself. This is one instruction, where the negation of IsNaN is three.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> IsPresent(Vector512<double> value) => Vector512.Equals(value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Clamp(Vector512<double> degree) =>
        Vector512.MinNative(Vector512.MaxNative(degree, Vector512<double>.Zero), Vector512<double>.One);
}
