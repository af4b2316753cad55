using System.Text;
using System.Text.Json;
using Ews.Tables;
using Ews.Tables.Values;

namespace Ews.Ingestion.Observations;

/// <summary>Reads the observations of one body, each from its JSON value.</summary>
internal sealed class SubmissionReader
{
    private readonly PropertyNames<string> fields = new(name => name.ToLowerInvariant());
    private readonly PropertyNames<string> columns = new(name => name);
    private int lastCount;

    public List<Submission> Submissions { get; } = [];

    /// <summary>Reads the value that the reader stands on, and leaves it on that value's last token.</summary>
    public void Add(ref Utf8JsonReader json)
    {
        var start = json;
        try
        {
            Submissions.Add(Read(ref json));
        }
        catch (Exception problem) when (problem is InputException or InvalidOperationException)
        {
            var fault = problem is InputException ? problem.Message : "Its text is not valid Unicode.";
            Submissions.Add(new Submission(Submissions.Count) { Fault = fault });
            json = start;
            json.Skip();
        }
    }

    private static string? Text(ref Utf8JsonReader json, string field) => json.TokenType switch
    {
        JsonTokenType.Null => null,
        JsonTokenType.String => json.GetString(),
        JsonTokenType.Number => Encoding.UTF8.GetString(json.ValueSpan),
        _ => throw new InputException($"'{field}' must be text."),
    };

    private static DateOnly? Date(ref Utf8JsonReader json, string field)
    {
        if (Text(ref json, field) is not [_, ..] text)
        {
            return null;
        }

        return Cells.TryDate(text, out var date)
            ? date
            : throw new InputException($"'{field}': {Cells.Quote(text)} is not a date. Write it as 2026-09-30.");
    }

    private static long Revision(ref Utf8JsonReader json) => json.TokenType switch
    {
        JsonTokenType.Null => 0,
        JsonTokenType.Number when json.TryGetInt64(out var revision) => revision,
        _ => throw new InputException("'revision' must be a whole number from 0 up."),
    };

    private static Cell Value(ref Utf8JsonReader json, string name) => json.TokenType switch
    {
        JsonTokenType.Null => new Cell(name, CellKind.Cleared),
        JsonTokenType.True => new Cell(name, CellKind.Flag, 1),
        JsonTokenType.False => new Cell(name, CellKind.Flag, 0),
        JsonTokenType.String => new Cell(name, CellKind.Text, Text: json.GetString()),
        JsonTokenType.Number when json.ReadNumber() is var number && double.IsFinite(number) =>
            new Cell(name, CellKind.Number, number),
        _ => throw new InputException($"{Cells.Quote(name)} must be a finite number, text, true, false or null."),
    };

    private Submission Read(ref Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.StartObject)
        {
            throw new InputException("An observation is an object with 'client', 'date' and 'values'.");
        }

        var submission = new Submission(Submissions.Count);
        var hasValues = false;
        fields.StartObject();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var field = fields.Read(ref json);
            json.Read();
            hasValues |= field == "values";
            submission = field switch
            {
                "client" => submission with { Client = Text(ref json, field) },
                "date" => submission with { Date = Date(ref json, field) },
                "id" => submission with { Id = Text(ref json, field) },
                "source" => submission with { Source = Text(ref json, field) },
                "revision" => submission with { Revision = Revision(ref json) },
                "known_at" => submission with { KnownAt = Date(ref json, field) },
                "origin" => submission with { Origin = Text(ref json, field) },
                "fault" => submission with { Fault = Text(ref json, field) },
                "values" => submission with { Values = Values(ref json) },
                _ => submission,
            };
            json.Skip();
        }

        return hasValues
            ? submission
            : submission with { Fault = submission.Fault ?? "'values' is needed: an object of columns and their values." };
    }

    private List<Cell> Values(ref Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.StartObject)
        {
            throw new InputException("'values' must be an object of columns and their values.");
        }

        var cells = new List<Cell>(lastCount);
        columns.StartObject();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            if (cells.Count == Limits.Columns)
            {
                throw new InputException($"An observation holds at most {Limits.Columns:N0} values.");
            }

            var name = columns.Read(ref json);
            json.Read();
            cells.Add(Value(ref json, name));
        }

        lastCount = cells.Count;
        return cells;
    }
}
