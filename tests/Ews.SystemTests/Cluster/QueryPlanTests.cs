using Ews.Platform.Data;

namespace Ews.SystemTests.Cluster;

/// <summary>PostgreSQL plans by statistics, which know nothing of a first load or of a new month-end.</summary>
public sealed class QueryPlanTests
{
    private const int Clients = 20_000;

    private const string Connections =
        "SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'ews'";

    [Fact]
    public async Task A_month_end_reads_each_stored_row_a_few_times_whether_statistics_are_missing_or_stale()
    {
        using var storage = await Storage.CreateAsync("postgres");
        await using var platform = await TestPlatform.StartAsync(SmallBook.Policy, storage.Settings);
        using var database = storage.Open<Dialect>().Open("");

        await LoadAsync("2026-08-31");
        Ask("ANALYZE");
        await LoadAsync("2026-09-30");

        // A connection hands in its counts when it ends.
        await platform.StopAsync();
        await Eventually.TrueAsync(() => Ask(Connections) == 1, "the platform's connections have ended");

        // The first load is seated with one row a client and the second with two. No observation came twice.
        Assert.InRange(RowsRead("history"), 3 * Clients, 8 * Clients);
        Assert.InRange(RowsRead("observations"), 0, Clients);

        Task LoadAsync(string date) => platform.Admin.LoadAsync(Enumerable.Range(0, Clients)
            .Select(number => new { client = $"C{number:00000}", date, values = new { late = number == 0 ? 120 : 0 } }));

        long RowsRead(string table) => Ask(
            $"""
            SELECT seq_tup_read + (SELECT SUM(idx_tup_read) FROM pg_stat_user_indexes WHERE relname = '{table}')::bigint
            FROM pg_stat_user_tables WHERE relname = '{table}'
            """);

        long Ask(string sql)
        {
            using var command = database.CreateCommand();
            command.CommandText = sql;
            return (long?)command.ExecuteScalar() ?? 0;
        }
    }
}
