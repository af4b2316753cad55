using System.Buffers.Binary;
using System.Data;
using System.Data.Common;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Dapper;
using Npgsql;

namespace Ews.Platform.Data;

/// <summary>PostgreSQL: advisory locks, and queries whose plans do not hang on fresh statistics.</summary>
internal sealed partial class PostgresDialect : ServerDialect, IDisposable
{
    // A first load fills a table faster than its statistics are gathered, and a scan that looked cheap is then run for
    // every batch. The keep-alives free the locks of a machine that vanished within a minute, and not in two hours.
    private const string SessionSettings =
        """
        SET enable_seqscan = off; SET jit = off;
        SET tcp_keepalives_idle = 20; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 4;
        SELECT set_config(name, 'on', false) FROM pg_catalog.pg_settings
        WHERE name = 'synchronous_commit' AND setting = 'off';
        SELECT set_config(name, 'lz4', false) FROM pg_catalog.pg_settings
        WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)
        """;

    private readonly NpgsqlDataSource pool;

    public PostgresDialect(string connectionString)
    {
        var builder = new NpgsqlDataSourceBuilder(WithDefaults(connectionString));
        builder.ConnectionStringBuilder.NoResetOnClose = true;
        builder.UsePhysicalConnectionInitializer(
            connection => connection.Execute(SessionSettings), connection => connection.ExecuteAsync(SessionSettings));
        pool = builder.Build();
    }

    public override string Name => DatabaseSettings.Postgres;

    /// <summary>The operator's settings, after ours so that they win.</summary>
    public static string WithDefaults(string connectionString) =>
        $"Application Name=ews;Command Timeout={CommandSeconds};Maximum Pool Size={MostConnections};Connection Idle Lifetime=30;"
        + $"Tcp Keepalive=true;Tcp Keepalive Time=20;Tcp Keepalive Interval=5;Gss Encryption Mode=Disable;{connectionString}";

    public override DbConnection Open(string store) => pool.OpenConnection();

    public override DbTransaction BeginRead(DbConnection connection) =>
        connection.BeginTransaction(IsolationLevel.RepeatableRead);

    public override string FindMigrationJournal(string store) =>
        $"SELECT COUNT(*) FROM pg_catalog.pg_tables WHERE schemaname = '{SchemaOf(store)}' AND tablename = 'migrations'";

    public override string CreateMigrationJournal(string store) =>
        $"CREATE SCHEMA IF NOT EXISTS {SchemaOf(store)}; CREATE TABLE migrations (name text PRIMARY KEY)";

    // Only ANY lets a list be one condition of an index among others, whatever the statistics say.
    public override string Translate(string store, string sql) => InList().Replace(
        base.Translate(store, sql),
        found => $"{(found.Groups[1].Success ? "<> ALL" : "= ANY")}({found.Groups[2].Value})");

    public override string Spell(string placeholder) => placeholder switch
    {
        "key" or "text" => "text COLLATE \"C\"",
        "int" => "bigint",
        "real" => "double precision",
        "bool" => "boolean",
        "date" => "date",
        "time" => "timestamptz",
        "bytes" => "bytea",
        "table" or "narrow" => "",
        _ => throw new ArgumentOutOfRangeException(nameof(placeholder), placeholder, "No such placeholder."),
    };

    public override string Page(int limit, long offset = 0) =>
        FormattableString.Invariant($"LIMIT {limit} OFFSET {offset}");

    public override string In(string parameter) => $"(SELECT unnest({parameter}))";

    public override object List<T>(IEnumerable<T> values) =>
        values is IEnumerable<string> texts ? texts.Select(BulkColumn.Storable).ToArray() : values.ToArray();

    // OFFSET keeps the planner from merging the inner query into a join of its own choice. What is left can only be a
    // nested loop, which gives each key's rows together and in the inner query's order.
    public override string ForEachKey(string parameter, Func<string, string> query) =>
        $"""
        SELECT found.* FROM (SELECT DISTINCT unnest({parameter}) COLLATE "C" AS key ORDER BY key) AS wanted
        CROSS JOIN LATERAL ({query("= wanted.key")} OFFSET 0) AS found
        """;

    // DISTINCT would read every row of every key, and without statistics all the rest of the table for each page.
    public override string NextKeys(string table, string column, string after, int limit)
    {
        return $"""
            WITH RECURSIVE "steps" (key) AS (
              SELECT {Next(after)} UNION ALL SELECT {Next("steps.key")} FROM "steps" WHERE key IS NOT NULL)
            SELECT key FROM "steps" WHERE key IS NOT NULL {Page(limit)}
            """;

        string Next(string key) => $"(SELECT {column} FROM {table} WHERE {column} > {key} ORDER BY {column} LIMIT 1)";
    }

    public override int Insert<T>(Work work, string table, IEnumerable<T> rows, bool ifAbsent) =>
        PostgresRows.Insert(work, table, rows, ifAbsent);

    public override void Update<T>(Work work, string table, string key, IEnumerable<T> rows) =>
        PostgresRows.Update(work, table, key, rows);

    public void Dispose() => pool.Dispose();

    protected override bool Lock(DbTransaction transaction, string name, bool wait)
    {
        var key = BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes($"ews.{name}")));
        var sql = wait ? "SELECT true FROM pg_advisory_xact_lock(@key)" : "SELECT pg_try_advisory_xact_lock(@key)";
        return transaction.Connection!.ExecuteScalar<bool>(sql, new { key }, transaction);
    }

    // Beside what the driver knows: a standby after a failover, a timeout on the server, and a host name that is gone.
    protected override bool IsOutage(Exception failure) => failure
        is NpgsqlException { IsTransient: true }
        or PostgresException { SqlState: "25006" or "25P03" or "57014" }
        or PostgresException { InvariantSeverity: "PANIC" }
        or SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain };

    [GeneratedRegex(@"(NOT )?IN \(SELECT unnest\((@\w+)\)\)")]
    private static partial Regex InList();
}
