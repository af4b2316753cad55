using System.Buffers;
using Ews.Fuzzy.Compiling;
using Ews.Fuzzy.Observations;
using Ews.Fuzzy.Policies;
using Ews.Tables;

namespace Ews.Fuzzy.Evaluation;

/// <summary>A policy's proposals for the clients of a panel as of one date, without those not yet observed.</summary>
public sealed class Assessment
{
    // Enough to spread the cost of a step, and few enough to keep a year of monthly values off the large-object heap.
    private const int BlockSize = 512;
    private const int BlocksForAThread = 16;

    private readonly int[] clients;
    private readonly AssessmentOptions options;
    private readonly int knownBy;
    private readonly double[]? pds;

    private Assessment(Panel panel, DateOnly asOf, AssessmentOptions options)
    {
        Panel = panel;
        AsOf = asOf;
        this.options = options;
        knownBy = options.KnownBy?.DayNumber ?? int.MaxValue;
        clients = Observed(options.Clients);
        pds = ScoreWithModel();
        Proposals = new Proposals(Policy, Count) { Pds = pds is null ? null : new double[Count] };

        var blocks = (Count + BlockSize - 1) / BlockSize;
        var threads = Math.Min(blocks / BlocksForAThread, options.Threads);
        if (threads <= 1)
        {
            RunBlocks(0, blocks);
        }
        else
        {
            Parallel.For(0, threads, thread => RunBlocks(thread * blocks / threads, (thread + 1) * blocks / threads));
        }
    }

    public Panel Panel { get; }

    public Policy Policy => Panel.Policy;

    public DateOnly AsOf { get; }

    public int Count => clients.Length;

    internal Proposals Proposals { get; }

    /// <summary>Each client's index in <see cref="Panel"/>.</summary>
    internal int[] PanelIndices => clients;

    public Proposal this[int index] => new(Proposals, index);

    public static Assessment Of(Panel panel, DateOnly asOf, AssessmentOptions? options = null) =>
        new(panel, asOf, options ?? new AssessmentOptions());

    /// <summary>The same clients and date under a policy that reads the same columns.</summary>
    public Assessment Under(Policy policy) => new(Panel.Under(policy), AsOf, options with { Clients = clients });

    public int CountOf(ClientStatus status) => Proposals.Statuses.AsSpan().Count((byte)status);

    public string ClientAt(int index) => Panel.Clients[clients[index]];

    /// <summary>The index in <see cref="Panel"/> of the client at an index here.</summary>
    public int PanelIndexAt(int index) => clients[index];

    public int? IndexOf(string client) =>
        Panel.IndexOf(client) is { } wanted && Array.IndexOf(clients, wanted) is >= 0 and var index ? index : null;

    /// <summary>Runs the same program for one client and keeps every step.</summary>
    public Trace Trace(int index)
    {
        var reader = Reader();
        return new Trace(Policy, Panel.Words, operand => reader.Read(operand.Value, clients[index], AsOf.DayNumber));
    }

    /// <summary>
    /// The day on which a client in arrears was zero days past due, going by its latest count of them.
    /// </summary>
    public DateOnly? ArrearsSince(int index)
    {
        if (Policy.Program.DaysPastDue?.Value is not ColumnValue column)
        {
            return null;
        }

        var reader = Reader();
        var days = reader.Read(column, clients[index], AsOf.DayNumber);
        var age = reader.Read(new AgeValue(column.Index), clients[index], AsOf.DayNumber);
        return days >= 1 ? DateOnly.FromDayNumber((int)Math.Max(0, AsOf.DayNumber - age - Math.Floor(days))) : null;
    }

    /// <summary>A signal's value for every client, with text for categories and levels.</summary>
    public Column SignalValues(int signal)
    {
        var operand = Policy.Program.Signals[signal].Operand;
        return ReadColumn(operand, operand.Name, operand.Shown is null, clients);
    }

    /// <summary>The value that stands in one of the policy's columns, for every client; null for another.</summary>
    public Column? ColumnValues(string column)
    {
        var (index, found) = Policy.Columns.Index().FirstOrDefault(known => Names.Match(known.Item.Name, column));
        if (found is null)
        {
            return null;
        }

        var isNumber = found.Kind == ValueKind.Number;
        var operand = new Operand(0, column, column, new ColumnValue(index), isNumber ? null : index);
        return ReadColumn(operand, column, isNumber, clients);
    }

    /// <summary>
    /// <see cref="Evaluation.Trace.Inputs"/> for the clients at these indices, a row each. The formatted cells of a row
    /// reproduce its result.
    /// </summary>
    public Table Inputs(IReadOnlyList<int> indices)
    {
        int[] chosen = [.. indices.Select(index => clients[index])];
        var columns = Policy.Program.Operands
            .Where(operand => !operand.IsConstant)
            .Select(operand => ReadColumn(operand, operand.Name, operand.Shown is null, chosen));
        return new Table([.. columns]);
    }

    /// <summary>What the model is given for the clients at these indices.</summary>
    public Table ModelInputs(IEnumerable<int> indices)
    {
        int[] chosen = [.. indices.Select(index => clients[index])];
        var inputs = (Policy.Model?.Inputs ?? []).Zip(Policy.Program.ModelInputs);
        return new Table(
            [.. inputs.Select(input => ReadColumn(input.Second, input.First.Name, input.First.IsNumber, chosen))],
            lines: new int[chosen.Length]);
    }

    internal ValueReader Reader() => new(Panel, knownBy, pds);

    private int[] Observed(IEnumerable<int>? among)
    {
        var chosen = among?.ToArray() ?? LargeArray.Counting(Panel.Clients.Count);
        if (AsOf >= Panel.LatestDate && knownBy == int.MaxValue)
        {
            return chosen;
        }

        var reader = Reader();
        return Array.FindAll(chosen, client => reader.LastRow(client, AsOf.DayNumber) >= 0);
    }

    // By the panel's client.
    private double[]? ScoreWithModel()
    {
        if (Policy.Model is not { } model || Count == 0)
        {
            return null;
        }

        var scores = new double[Panel.Clients.Count];
        foreach (var (client, pd) in clients.Zip(model.Score(ModelInputs(Enumerable.Range(0, Count)))))
        {
            scores[client] = pd;
        }

        return scores;
    }

    private int[] AsOfDays(int count)
    {
        var days = new int[count];
        Array.Fill(days, AsOf.DayNumber);
        return days;
    }

    private Column ReadColumn(Operand operand, string name, bool asNumber, int[] chosen)
    {
        var values = LargeArray.Unset<double>(chosen.Length);
        var reader = Reader();
        var days = AsOfDays(Math.Min(BlockSize, chosen.Length));
        for (var first = 0; first < chosen.Length; first += BlockSize)
        {
            var count = Math.Min(BlockSize, chosen.Length - first);
            reader.Read(operand.Value, chosen.AsSpan(first, count), days.AsSpan(0, count), values.AsSpan(first, count));
        }

        if (asNumber && operand.Shown is null)
        {
            return new NumberColumn(name, values);
        }

        var texts = values.Select(value => Panel.Words.Decode(operand.Shown, value));
        return asNumber ? new NumberColumn(name, [.. texts.Select(ToNumber)]) : TextColumn.From(name, texts);

        static double ToNumber(string? text) => Cells.TryNumber(text, out var number) ? number : double.NaN;
    }

    private void RunBlocks(int firstBlock, int endBlock)
    {
        var lanes = Math.Min(BlockSize, Count);
        var memory = ArrayPool<double>.Shared.Rent(Machine.MemoryFor(Policy, lanes));
        var machine = new Machine(Policy, lanes, memory);
        var reader = Reader();
        var days = AsOfDays(lanes);
        for (var first = firstBlock * BlockSize; first < endBlock * BlockSize; first += BlockSize)
        {
            var count = Math.Min(BlockSize, Count - first);
            foreach (var operand in Policy.Program.Operands)
            {
                var into = machine.Lanes(operand.Register)[..count];
                reader.Read(operand.Value, clients.AsSpan(first, count), days.AsSpan(0, count), into);
            }

            machine.Run(Policy.Program.Kernel.Steps);
            Proposals.Record(machine, first, count);
        }

        ArrayPool<double>.Shared.Return(memory);
    }
}

public sealed record AssessmentOptions
{
    /// <summary>Leaves out the rows whose <c>known_at</c> is later. By default all that has arrived is known.</summary>
    public DateOnly? KnownBy { get; init; }

    /// <summary>The panel's clients to assess; by default all.</summary>
    public IEnumerable<int>? Clients { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;
}
