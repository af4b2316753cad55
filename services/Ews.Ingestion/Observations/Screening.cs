using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Ews.Contracts;
using Ews.Tables;

namespace Ews.Ingestion.Observations;

/// <summary>An observation that may be stored, with a fingerprint of its identity and content.</summary>
/// <param name="Index">Its place in its request or file.</param>
internal sealed record Screened(int Index, string? Origin, Observation Observation, long Fingerprint);

/// <summary>Checks the observations of one request against what the policy expects of their columns.</summary>
internal sealed class Screening(DataLayout? layout, DateOnly today)
{
    private const int LongestKey = 200;

    private static readonly DateOnly Earliest = new(1900, 1, 1);
    private static readonly JsonWriterOptions Plain = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly ColumnOrder columns = new(layout);
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly List<Cell?> fitted = [];
    private readonly List<Cell> cells = [];
    private readonly List<string> keys = [];

    public List<Screened> Passed { get; } = [];

    public List<Rejection> Rejected { get; } = [];

    public void Add(Submission submission)
    {
        var client = submission.Client?.Trim();
        var id = Trimmed(submission.Id);
        var source = Trimmed(submission.Source);

        // Data that has no dates describes today.
        var date = submission.Date ?? (layout is { Date: null } ? today : null);
        var fault = submission.Fault
            ?? (string.IsNullOrEmpty(client) ? "'client' is needed." : null)
            ?? Cells.RoundedId(client!)
            ?? KeyFault("client", client) ?? KeyFault("id", id) ?? KeyFault("source", source)
            ?? (date is null ? "'date' is needed." : null)
            ?? DateFault("date", date) ?? DateFault("known_at", submission.KnownAt)
            ?? (submission.Revision < 0 ? "'revision' must be a whole number from 0 up." : null)
            ?? Normalise(submission.Values);
        if (fault is not null)
        {
            var origin = submission.Origin is { } at ? Line(at) : null;
            Rejected.Add(
                new Rejection(submission.Index, Line(fault), origin) { Client = client is null ? null : Line(client) });
            return;
        }

        var observation =
            new Observation(0, client!, date!.Value, id, source, submission.Revision, submission.KnownAt, Content());
        Passed.Add(new Screened(submission.Index, submission.Origin, observation, Fingerprint(observation)));
    }

    // A sender's own words are stored and shown, so they are kept to one line of bounded length.
    internal static string Line(string text) =>
        string.Concat(text.Take(1_000).Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static string? Trimmed(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();

    private static string? KeyFault(string field, string? text) =>
        text is not null && (text.Length > LongestKey || text.AsSpan().ContainsAnyInRange('\0', '\x1f'))
            ? $"'{field}' must be one line of at most {LongestKey} characters."
            : null;

    private static string? Fit(ref Cell cell, ValueColumn? expected)
    {
        if (expected?.Kind == ValueKinds.Number && cell.Kind is CellKind.Text or CellKind.Flag)
        {
            var number = cell.Number;
            if (cell.Kind == CellKind.Text && !Cells.TryNumber(cell.Text, out number))
            {
                return $"{Cells.Quote(cell.Name)}: {Cells.Quote(cell.Text)} is not a number.";
            }

            cell = new Cell(cell.Name, CellKind.Number, number);
        }
        else if (expected?.Kind == ValueKinds.Scale && cell.Kind != CellKind.Cleared)
        {
            var level = cell.Text ?? cell.Number.ToString(CultureInfo.InvariantCulture);
            if (cell.Kind == CellKind.Flag || !expected.Levels.Contains(level, StringComparer.OrdinalIgnoreCase))
            {
                return $"{Cells.Quote(cell.Name)}: {Cells.Quote(level)} is not on the scale "
                    + $"{string.Join(", ", expected.Levels)}.";
            }
        }

        return cell.Text?.Length > Limits.CellLength
            ? $"{Cells.Quote(cell.Name)} has more than {Limits.CellLength:N0} characters."
            : null;
    }

    private static bool BringsNothing(string text, ValueColumn? expected) => expected?.Kind switch
    {
        ValueKinds.Party => text.Length == 0,
        ValueKinds.Number => Cells.IsMissingNumber(text),
        _ => Cells.IsMissing(text),
    };

    private string? DateFault(string field, DateOnly? date) =>
        date > today ? $"'{field}': {date:O} is in the future."
        : date < Earliest ? $"'{field}': {date:O} is before {Earliest.Year}."
        : null;

    // Leaves the values in the order of their keys, so that neither the order nor the spelling of names is content.
    private string? Normalise(IReadOnlyList<Cell> values)
    {
        columns.Follow(values);
        fitted.Clear();
        for (var index = 0; index < values.Count; index++)
        {
            var (name, key, expected) = columns.AsSent[index];
            if (key.Length == 0 || name.Length > LongestKey)
            {
                return $"A column's name has 1 to {LongestKey} characters; {Cells.Quote(name)} does not.";
            }

            var cell = values[index];
            cell = cell.Text is null ? cell : cell with { Text = cell.Text.Trim() };
            var isIdle = cell.Text is not null && BringsNothing(cell.Text, expected);
            if (!isIdle && Fit(ref cell, expected) is { } fault)
            {
                return fault;
            }

            fitted.Add(isIdle ? null : cell);
        }

        cells.Clear();
        keys.Clear();
        foreach (var index in columns.ByKey)
        {
            if (fitted[index] is not { } cell)
            {
                continue;
            }

            if (keys.Count > 0 && keys[^1] == columns.AsSent[index].Key)
            {
                return $"{Cells.Quote(cells[^1].Name)} and {Cells.Quote(cell.Name)} are the same column.";
            }

            cells.Add(cell);
            keys.Add(columns.AsSent[index].Key);
        }

        return null;
    }

    private string Content()
    {
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer, Plain))
        {
            ObservationJson.WriteValues(json, cells);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    // Fingerprints are stored, so this layout must never change. It need only tell apart one client's rows of one date.
    private long Fingerprint(Observation observation)
    {
        buffer.ResetWrittenCount();
        Put(observation.Id);
        Put(observation.Id is null ? observation.Source : null);
        Put(observation.Revision);
        Put(observation.KnownAt?.DayNumber ?? 0);
        for (var i = 0; i < cells.Count; i++)
        {
            Put(keys[i]);
            Put(cells[i].Text);
            Put(cells[i].Kind == CellKind.Cleared ? -1 : BitConverter.DoubleToInt64Bits(cells[i].Number + 0.0));
        }

        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(buffer.WrittenSpan, hash);
        return BinaryPrimitives.ReadInt64LittleEndian(hash);
    }

    // No text in UTF-8 holds the byte 0xFF, so it ends one.
    private void Put(string? text)
    {
        var span = buffer.GetSpan(((text?.Length ?? 0) * 3) + 1);
        var length = Encoding.UTF8.GetBytes(text.AsSpan(), span);
        span[length] = 0xFF;
        buffer.Advance(length + 1);
    }

    private void Put(long number)
    {
        BinaryPrimitives.WriteInt64LittleEndian(buffer.GetSpan(sizeof(long)), number);
        buffer.Advance(sizeof(long));
    }
}
