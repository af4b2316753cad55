using Ews.Cases;
using Ews.Platform.Data;
using Microsoft.SqlServer.Dac.Model;
using Index = Microsoft.SqlServer.Dac.Model.Index;

namespace Ews.SystemTests.Cluster.TransactSql;

/// <summary>What can be known of the platform on SQL Server without a server.</summary>
public sealed class TransactSqlTests : IDisposable
{
    // These spell SQL for one engine, or only join the pieces that are checked where they are written.
    private static readonly string[] Spellers =
        ["Dialect.cs", "SqliteRows.cs", "PostgresRows.cs", "Backups/Cut.cs", "Filter.cs"];

    private static readonly Dictionary<string, string> Placeholders = new()
    {
        ["nvarchar"] = "text",
        ["bigint"] = "int",
        ["float"] = "real",
        ["bit"] = "bool",
        ["date"] = "date",
        ["datetimeoffset"] = "time",
        ["varbinary"] = "bytes",
    };

    private readonly SqlServerDialect dialect = new("");
    private readonly OfflineDatabase database;

    public TransactSqlTests() => database = new OfflineDatabase(dialect);

    [Fact]
    public async Task Every_statement_in_the_sources_and_every_bulk_write_fits_the_migrated_schema()
    {
        var stores = await MigrateAllAsync();
        var found = 0;
        var unread = new List<string>();
        foreach (var path in Sources())
        {
            try
            {
                var statements = new SourceSql(
                    path, File.ReadAllText(Path.Combine(Needs.Repository, path)), dialect).Find();
                statements.ForEach(sql => database.Add(OwnerOf(path, stores), sql));
                found += statements.Count;
            }
            catch (InvalidOperationException problem)
            {
                unread.Add(problem.Message);
            }
        }

        foreach (var store in stores.Keys)
        {
            database.TablesOf(store).ToList().ForEach(table => AddBulkWrites(store, table));
        }

        // DacFx knows no system objects, so the statements that use them are only parsed.
        SqlServerDialect.SystemStatements.ToList().ForEach(sql => database.Parse(sql, sql));
        database.Parse("journal", dialect.FindMigrationJournal("cases"));

        TestContext.Current.TestOutputHelper!.WriteLine($"{found} statements and clauses in the sources.");
        Assert.True(found > 100, $"Only {found} statements were found.");
        var faults = unread.Concat(database.Faults()).Concat(OversizedKeys()).ToList();
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void The_check_finds_each_kind_of_mistake_and_refuses_what_it_cannot_read()
    {
        const string Code =
            """
            const string Open = "FROM cases WHERE stat = 'open'";
            work.Query<long>($"SELECT id {Open}");
            work.Query<long>("SELECT id FROM cases ORDER BY id LIMIT 1");
            work.Query<long>("SELECT id FROM cases WHERE work_begun");
            work.Query<long>("SELECT cases.id FROM cases, tasks");
            work.Query<long>($"SELECT id FROM history WHERE id IN {work.Sql.In("@ids")}");
            filter.And("taem = ?", team);
            work.Query<long>($"SELECT id FROM cases WHERE id IN {work.Sql.In("@ids")} ORDER BY id {work.Sql.Page(1)}");
            """;
        database.Migrate(typeof(CaseStore), "cases");

        new SourceSql("line", Code, dialect).Find().ForEach(sql => database.Add("cases", sql));

        var faults = database.Faults();
        Assert.Equal(
            [2, 3, 4, 5, 6, 7],
            Enumerable.Range(1, 8).Where(line => faults.Exists(fault => fault.Contains($"line:{line}"))));
        Assert.Throws<InvalidOperationException>(
            new SourceSql("", """Run($"SELECT id FROM {Pick()}");""", dialect).Find);
        Assert.Throws<InvalidOperationException>(new SourceSql("", """Run(Join("GROUP BY team"));""", dialect).Find);
    }

    public void Dispose()
    {
        database.Dispose();
        dialect.Dispose();
    }

    private static IEnumerable<string> Sources() => new[] { "services", "shared/Ews.Platform" }
        .SelectMany(
            folder => Directory.GetFiles(Path.Combine(Needs.Repository, folder), "*.cs", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Needs.Repository, path).Replace('\\', '/'))
        .Where(path => !path.Contains("/obj/") && !Spellers.Any(name => path.EndsWith(name, StringComparison.Ordinal)));

    // A file belongs to the store of the nearest namespace. The platform's own tables are in every store.
    private static string OwnerOf(string path, Dictionary<string, Type> stores) =>
        stores.Where(store => path.Replace('/', '.').Contains($".{store.Value.Namespace}.")).Select(store => store.Key)
            .SingleOrDefault("access");

    private async Task<Dictionary<string, Type>> MigrateAllAsync()
    {
        await using var platform = await TestPlatform.StartAsync(null);
        var stores = platform.Get<IEnumerable<Store>>().ToDictionary(store => store.Name, store => store.GetType());
        foreach (var (name, type) in stores)
        {
            database.Migrate(type, name);
        }

        return stores;
    }

    private void AddBulkWrites(string store, TSqlObject table)
    {
        var name = table.Name.Parts[^1];
        var columns = OfflineDatabase.ColumnsOf(table)
            .Select(column => new BulkColumn(column.Name.Parts[^1], Placeholders[OfflineDatabase.TypeOf(column)], _ => null))
            .ToList();
        var key = table.GetReferencing(PrimaryKeyConstraint.Host).Single().GetReferenced(PrimaryKeyConstraint.Columns)
            .Select(column => column.Name.Parts[^1])
            .ToList();
        database.Add(store, $"insert into {name}", SqlServerDialect.InsertSql(name, columns, []));
        database.Add(store, $"insert if absent into {name}", SqlServerDialect.InsertSql(name, columns, key));
        if (key.Count == 1 && columns.Count > 1)
        {
            database.Add(store, $"update of {name}", SqlServerDialect.UpdateSql(name, columns, key[0]));
        }
    }

    // A clustered key may have 900 bytes and any other 1,700.
    private IEnumerable<string> OversizedKeys()
    {
        return Check(PrimaryKeyConstraint.TypeClass, PrimaryKeyConstraint.Columns, 900)
            .Concat(Check(UniqueConstraint.TypeClass, UniqueConstraint.Columns, 1_700))
            .Concat(Check(Index.TypeClass, Index.Columns, 1_700));

        IEnumerable<string> Check(ModelTypeClass kind, ModelRelationshipClass parts, int limit) => database.Model
            .GetObjects(DacQueryScopes.UserDefined, kind)
            .Select(key => key.GetReferenced(parts).ToList())
            .Where(columns => columns.Sum(BytesOf) > limit)
            .Select(columns =>
                $"The key on {string.Join(", ", columns.Select(column => column.Name))} can exceed {limit} bytes.");

        static int BytesOf(TSqlObject column) =>
            column.GetProperty<bool>(Column.IsMax) ? 8_000 : Math.Max(10, 2 * column.GetProperty<int>(Column.Length));
    }
}
