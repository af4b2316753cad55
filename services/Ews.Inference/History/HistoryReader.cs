using System.Data;
using System.Text;
using System.Text.Json;
using Ews.Fuzzy.Observations;
using Ews.Fuzzy.Policies;
using Ews.Platform.Data;
using Ews.Tables.Values;

namespace Ews.Inference.History;

/// <summary>Reads stored observations into a panel of the columns that a policy needs.</summary>
internal sealed class HistoryReader
{
    private const int PageSize = 2_000;

    private readonly Work work;
    private readonly PanelBuilder builder;
    private readonly PropertyNames<int> columns;
    private readonly long arrivedBy;
    private byte[] utf8 = [];

    private HistoryReader(Work work, Policy policy, DateOnly? onlyFor, long arrivedBy)
    {
        this.arrivedBy = arrivedBy;
        this.work = work;
        builder = new PanelBuilder(policy, onlyFor);
        columns = new PropertyNames<int>(builder.IndexOf);
    }

    /// <summary>The panel of these clients, followed by the parties that they are linked to.</summary>
    /// <param name="onlyFor">The one date it will be assessed at; null keeps the whole history.</param>
    /// <param name="arrivedBy">The last arrival to read.</param>
    public static ClientPanel Read(
        Work work, Policy policy, IEnumerable<string> clients, DateOnly? onlyFor, long arrivedBy = long.MaxValue)
    {
        var reader = new HistoryReader(work, policy, onlyFor, arrivedBy);
        var panel = reader.Add(clients);
        var count = panel.Clients.Count;
        if (Links.AreUsedBy(policy))
        {
            panel = reader.Add([.. Enumerable.Range(0, count).SelectMany(panel.PartiesOf).Except(panel.Clients)]);
        }

        return new ClientPanel(panel, count);
    }

    /// <summary>Everyone who was ever observed, a page at a time.</summary>
    public static IEnumerable<List<string>> Everyone(Work work)
    {
        for (var page = PageAfter(work, ""); page.Count > 0; page = PageAfter(work, page[^1]))
        {
            yield return page;
        }
    }

    public static List<string> PageAfter(Work work, string client) =>
        work.Query<string>(work.Sql.NextKeys("history", "client", "@client", PageSize), new { client });

    private Panel Add(IEnumerable<string> clients)
    {
        var sql = work.Sql.ForEachKey("@clients", isListed =>
            $"""
            SELECT client, dated, id, source, revision, known_at, content FROM history
            WHERE client {isListed} AND arrival <= @arrivedBy ORDER BY client, arrival
            """);
        foreach (var page in clients.Chunk(PageSize))
        {
            using var rows = work.Stream(sql, new { clients = work.Sql.List(page), arrivedBy });
            while (rows.Read())
            {
                AddRow(rows);
            }
        }

        return builder.Build();
    }

    private void AddRow(IDataReader row)
    {
        builder.Add(
            row.GetString(0), row.GetDate(1)!.Value, row.GetText(2), row.GetText(3), row.GetInt64(4), row.GetDate(5));
        var content = row.GetString(6);
        if (utf8.Length < content.Length * 3)
        {
            utf8 = new byte[content.Length * 6];
        }

        var json = new Utf8JsonReader(utf8.AsSpan(0, Encoding.UTF8.GetBytes(content, utf8)));
        json.Read();
        columns.StartObject();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var column = columns.Read(ref json);
            json.Read();
            if (column >= 0)
            {
                Set(column, ref json);
            }
        }
    }

    private void Set(int column, ref Utf8JsonReader json)
    {
        switch (json.TokenType)
        {
            case JsonTokenType.Number:
                builder.Set(column, json.ReadNumber());
                break;
            case JsonTokenType.String:
                builder.Set(column, json.GetString()!);
                break;
            case JsonTokenType.Null:
                builder.Clear(column);
                break;
            default:
                builder.Set(column, json.GetBoolean() ? "true" : "false");
                break;
        }
    }
}

/// <param name="Count">How many of the panel's first clients were asked for. The rest are parties.</param>
internal sealed record ClientPanel(Panel Panel, int Count);
