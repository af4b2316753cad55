using Npgsql;
using NpgsqlTypes;

namespace Ews.Platform.Data;

/// <summary>Writes rows to PostgreSQL in bulk: by COPY, or as one array a column.</summary>
internal static class PostgresRows
{
    // COPY costs the server less for each row, but takes one more round trip.
    private const int FewestToCopy = 50;

    public static int Insert<T>(Work work, string table, IEnumerable<T> rows, bool ifAbsent)
    {
        var columns = BulkColumn.Of<T>();
        var insert = $"INSERT INTO {table} ({Names(columns)}) SELECT * FROM {Unnest(columns)}";

        // A chunk is made before its COPY starts, since making a row may itself need the connection.
        return rows.Chunk(ServerDialect.RowsAtOnce).Sum(chunk =>
            ifAbsent ? Send(work, $"{insert} ON CONFLICT DO NOTHING", chunk)
            : chunk.Length < FewestToCopy ? Send(work, insert, chunk)
            : Copy(work, table, chunk));
    }

    // The last condition keeps the planner from reading the whole table to join it.
    public static void Update<T>(Work work, string table, string key, IEnumerable<T> rows)
    {
        var columns = BulkColumn.Of<T>();
        var changes = columns.Select(column => column.Name).Except([key]).Select(name => $"{name} = sent.{name}");
        var update =
            $"""
            UPDATE {table} SET {string.Join(", ", changes)} FROM {Unnest(columns)} AS sent ({Names(columns)})
            WHERE {table}.{key} = sent.{key} AND {table}.{key} = ANY(@{key})
            """;
        foreach (var chunk in rows.Chunk(ServerDialect.RowsAtOnce))
        {
            Send(work, update, chunk);
        }
    }

    private static string Names(IEnumerable<BulkColumn> columns) =>
        string.Join(", ", columns.Select(column => column.Name));

    private static string Unnest(IEnumerable<BulkColumn> columns) =>
        $"unnest({string.Join(", ", columns.Select(column => $"@{column.Name}"))})";

    private static int Send<T>(Work work, string sql, T[] rows) => work.Execute(
        sql,
        BulkColumn.Of<T>().ToDictionary(
            column => column.Name, column => FormOf(column).ToArray(rows.Select(row => column.Read(row!)))));

    private static int Copy<T>(Work work, string table, T[] rows)
    {
        var columns = BulkColumn.Of<T>().ToArray();
        var types = Array.ConvertAll(columns, column => FormOf(column).Type);
        using var copy = ((NpgsqlConnection)work.Connection).BeginBinaryImport(
            $"COPY {ServerDialect.SchemaOf(work.Store)}.{table} ({Names(columns)}) FROM STDIN (FORMAT BINARY)");
        foreach (var row in rows)
        {
            copy.StartRow();
            for (var index = 0; index < columns.Length; index++)
            {
                if (columns[index].Read(row!) is { } value)
                {
                    copy.Write(value, types[index]);
                }
                else
                {
                    copy.WriteNull();
                }
            }
        }

        return (int)copy.Complete();
    }

    /// <summary>A column's type for COPY, and how its values become an array parameter.</summary>
    private static (NpgsqlDbType Type, Func<IEnumerable<object?>, object> ToArray) FormOf(BulkColumn column) =>
        column.Placeholder switch
        {
            "text" => (NpgsqlDbType.Text, ArrayOf<string?>),
            "int" => (NpgsqlDbType.Bigint, ArrayOf<long?>),
            "real" => (NpgsqlDbType.Double, ArrayOf<double?>),
            "bool" => (NpgsqlDbType.Boolean, ArrayOf<bool?>),
            "date" => (NpgsqlDbType.Date, ArrayOf<DateOnly?>),
            "time" => (NpgsqlDbType.TimestampTz, ArrayOf<DateTimeOffset?>),
            _ => (NpgsqlDbType.Bytea, ArrayOf<byte[]?>),
        };

    private static TValue[] ArrayOf<TValue>(IEnumerable<object?> values) => [.. values.Select(value => (TValue)value!)];
}
