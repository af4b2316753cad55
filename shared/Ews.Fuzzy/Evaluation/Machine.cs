using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ews.Fuzzy.Compiling;
using Ews.Fuzzy.Policies;

namespace Ews.Fuzzy.Evaluation;

/// <summary>Runs a policy's steps over a block of clients, one lane of each register per client.</summary>
internal sealed class Machine
{
    private const int DoublesInCacheLine = 8;

    // After the program's registers come the floor, the proposed class, and these for each class.
    private const int RegistersOfClass = 3;

    private readonly Policy policy;
    private readonly CompiledPolicy program;
    private readonly double[] memory;
    private readonly int start;
    private readonly int width;

    /// <param name="borrowed">At least <see cref="MemoryFor"/> numbers to work in, which may hold anything.</param>
    public Machine(Policy policy, int lanes, double[]? borrowed = null)
    {
        this.policy = policy;
        memory = borrowed ?? new double[MemoryFor(policy, lanes)];
        program = policy.Program;
        width = WidthOf(lanes);

        // A vector that lies across two cache lines costs twice as much to load.
        start = (int)(-(Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) / sizeof(double)) & (DoublesInCacheLine - 1));
    }

    /// <summary>The index of the most severe class that a mandatory rule demands.</summary>
    public Span<double> Floors => Lanes(FloorRegister);

    /// <summary>The index of the proposed class.</summary>
    public Span<double> Proposed => Lanes(ProposedRegister);

    private int FloorRegister => program.Registers;

    private int ProposedRegister => program.Registers + 1;

    public static int MemoryFor(Policy policy, int lanes) =>
        ((policy.Program.Registers + 2 + (RegistersOfClass * policy.Classes.Count)) * WidthOf(lanes))
        + DoublesInCacheLine;

    /// <summary>Rounds a degree to six decimals, as all are before they are compared or ranked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Round(double degree) => Math.Floor((degree * 1e6) + 0.5) / 1e6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Lanes(int register) => memory.AsSpan(start + (register * width), width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int register, int lane) => memory[start + (register * width) + lane];

    public Span<double> Memberships(int concluded) => Lanes(MembershipOf(concluded));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Support(int rule, int lane)
    {
        var folded = program.Kernel.Rules[rule];
        var weakest = double.MinNative(
            double.MinNative(At(folded.First, lane), At(folded.Second, lane)),
            double.MinNative(At(folded.Third, lane), At(folded.Fourth, lane)));
        return Round(folded.Rule.Weight * weakest);
    }

    /// <summary>Copies those of some rules whose support reaches a threshold, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Reaching(int[] rules, double threshold, int lane, Span<int> into)
    {
        var folded = program.Kernel.Rules;
        var found = 0;
        foreach (var rule in rules)
        {
            // No rule is stronger than its first part, and few parts come within rounding of the threshold.
            if (At(folded[rule].First, lane) >= threshold - 1e-6 && Support(rule, lane) >= threshold)
            {
                into[found++] = rule;
            }
        }

        return found;
    }

    /// <summary>The greatest support among a class's rules, before adjustments.</summary>
    public double Strongest(int concluded, int lane) => At(StrongestOf(concluded), lane);

    /// <summary>A class's membership, were its strongest rule to have this support.</summary>
    public double Adjust(int concluded, double support, int lane)
    {
        for (var index = 0; index < program.Adjustments.Length; index++)
        {
            var adjustment = policy.Adjustments[index];
            if (At(program.Adjustments[index].Register, lane) > 0 && adjustment.Classes.Contains(concluded))
            {
                support = adjustment.Apply(support);
            }
        }

        return Round(support);
    }

    /// <summary>Computes steps from the operands, which the caller has filled in, and then the conclusions.</summary>
    /// <param name="steps">All of the program's, or only the kernel's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Condition[] steps)
    {
        foreach (var step in steps)
        {
            var into = Vectors(step.Register);
            switch (step)
            {
                case TermLeaf term:
                    Fuzzify(term, into);
                    break;
                case Junction junction:
                    Join(junction, into);
                    break;
                case ComparisonLeaf test:
                    Lanewise.Compare(Vectors(test.Subject.Register), test.Relation, Vectors(test.Other.Register), into);
                    break;
                case MissingLeaf missing:
                    Lanewise.FindMissing(Vectors(missing.Subject.Register), missing.Negated, into);
                    break;
            }
        }

        memory.AsSpan((start + (FloorRegister * width))..(start + (StrongestOf(policy.Classes.Count) * width))).Clear();
        foreach (var folded in program.Kernel.Rules)
        {
            Aggregate(folded, StrongestOf(folded.Rule.Class));
            if (folded.Rule.Mandatory)
            {
                Aggregate(folded, StrongestMandatoryOf(folded.Rule.Class));
            }
        }

        for (var concluded = 1; concluded < policy.Classes.Count; concluded++)
        {
            Conclude(policy.Classes[concluded]);
        }
    }

    private static int WidthOf(int lanes) =>
        (lanes + Vector512<double>.Count - 1) / Vector512<double>.Count * Vector512<double>.Count;

    private int StrongestOf(int concluded) => ProposedRegister + 1 + (RegistersOfClass * concluded);

    private int StrongestMandatoryOf(int concluded) => StrongestOf(concluded) + 1;

    private int MembershipOf(int concluded) => StrongestOf(concluded) + 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector512<double>> Vectors(int register) =>
        MemoryMarshal.Cast<double, Vector512<double>>(Lanes(register));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Aggregate(FoldedRule rule, int into) => Lanewise.Support(
        Vectors(rule.First),
        Vectors(rule.Second),
        Vectors(rule.Third),
        Vectors(rule.Fourth),
        rule.Rule.Weight,
        Vectors(into));

    // Classes come from the least severe up, so the most severe one that is reached is marked last.
    private void Conclude(RiskClass concluded)
    {
        var strongest = Vectors(StrongestOf(concluded.Index));
        var memberships = Vectors(MembershipOf(concluded.Index));
        Lanewise.Round(strongest);
        strongest.CopyTo(memberships);
        for (var index = 0; index < program.Adjustments.Length; index++)
        {
            if (policy.Adjustments[index].Classes.Contains(concluded.Index))
            {
                Lanewise.Adjust(policy.Adjustments[index], Vectors(program.Adjustments[index].Register), memberships);
            }
        }

        Lanewise.Round(memberships);
        Lanewise.Mark(concluded, memberships, Vectors(ProposedRegister));

        var mandatory = Vectors(StrongestMandatoryOf(concluded.Index));
        Lanewise.Round(mandatory);
        Lanewise.Mark(concluded, mandatory, Vectors(FloorRegister));
        Lanewise.Mark(concluded, mandatory, Vectors(ProposedRegister));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(Junction junction, Span<Vector512<double>> into)
    {
        if (junction.Parts.Length == 0)
        {
            Lanes(junction.Register).Fill(junction.IsAnd ? 1 : 0);
            return;
        }

        var left = Vectors(junction.Parts[0].Register);
        for (var part = 1; part < junction.Parts.Length; part++)
        {
            Lanewise.Join(junction.IsAnd, left, Vectors(junction.Parts[part].Register), into);
            left = into;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fuzzify(TermLeaf leaf, Span<Vector512<double>> into)
    {
        var values = Vectors(leaf.Subject.Register);
        var shape = leaf.Term as ShapeTerm;
        if (shape is not null && Lanewise.IsSloped(shape))
        {
            Lanewise.Slope(shape, values, into);
        }
        else
        {
            var subjects = Lanes(leaf.Subject.Register);
            var degrees = Lanes(leaf.Register);
            for (var lane = 0; lane < degrees.Length; lane++)
            {
                degrees[lane] = shape?.Degree(subjects[lane]) ?? leaf.Degrees!.GetValueOrDefault(subjects[lane]);
            }
        }

        if (leaf.Power != 1)
        {
            Lanewise.Hedge(leaf.Power, into);
        }

        if (leaf.Negated)
        {
            Lanewise.Negate(values, into);
        }
    }
}
