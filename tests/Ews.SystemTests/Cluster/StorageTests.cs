using System.Data.Common;
using Ews.Cases;
using Ews.Platform;
using Ews.Platform.Data;

namespace Ews.SystemTests.Cluster;

/// <summary>What every engine must do alike.</summary>
public sealed class StorageTests
{
    public static TheoryData<string> Engines => Storage.Engines;

    [Theory, MemberData(nameof(Engines))]
    public async Task Every_type_comes_back_as_it_was_inserted_or_updated(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();
        var empty = new Sample { Name = "Žižek's 😀 \"FROM samples\"" };
        var full = empty with
        {
            Note = $"[1] \\ \r\n\t%_@name {new string('ß', 100_000)}",
            Amount = long.MinValue,
            Share = 0.1 + 0.2,
            IsSet = false,
            Dated = new DateOnly(1900, 1, 1),
            At = new DateTimeOffset(2026, 3, 29, 2, 30, 0, 123, 456, TimeSpan.FromHours(-9.5)),
        };

        await store.WriteAsync(work => work.Insert("samples", full, new Sample { Name = "empty" }));
        Assert.Equal([new Sample { Name = "empty" }, full], All(store));
        Assert.Equal(full, store.Read(work => work.First<Sample>(
            """
            SELECT * FROM samples
            WHERE name = @Name AND amount = @Amount AND share = @Share AND is_set = @IsSet AND dated = @Dated AND at = @At
            """,
            full)));

        await store.WriteAsync(work => work.Update("samples", "name", empty, full with { Name = "empty" }));
        Assert.Equal([full with { Name = "empty" }, empty], All(store));
        Assert.Null(store.Read(work => work.First<DateOnly?>("SELECT MAX(dated) FROM pairs")));

        byte[] bytes = [0, 255, 1];
        await store.WriteAsync(work => work.Insert("samples", new { Name = "bytes", Data = bytes }));
        Assert.Equal(bytes, store.Read(work => work.First<byte[]>("SELECT data FROM samples WHERE name = 'bytes'")));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Many_rows_at_once_keep_every_type_and_one_taken_key_fails_them_all(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();
        var rows = Enumerable.Range(100, 200).Select(number => number % 2 == 0
            ? new Sample { Name = $"{number}" }
            : new Sample
            {
                Name = $"{number}",
                Note = "Žižek's 😀 \\N \t\r\n\\.\n",
                Amount = long.MinValue + number,
                Share = number / 7.0,
                IsSet = number % 3 == 0,
                Dated = new DateOnly(1900, 1, 1).AddDays(number * 300),
                At = new DateTimeOffset(2026, 3, 29, 2, 30, 0, number, 456, TimeSpan.FromHours(-9.5)),
            }).ToList();

        await store.WriteAsync(work => work.Insert<Sample>("samples", rows.Skip(100)));
        var fault = await Assert.ThrowsAnyAsync<DbException>(
            () => store.WriteAsync(work => work.Insert<Sample>("samples", rows)));
        await store.WriteAsync(work => work.Insert<Sample>("samples", rows.Take(100)));

        Assert.False(storage.Open<Dialect>().IsTransient(fault));
        Assert.Equal(rows, All(store));

        await store.WriteAsync(work => work.Insert(
            "samples", rows.Select(row => new { Name = $"b{row.Name}", Note = "\0\uD83D", Data = new byte[] { 0, 255 } })));
        Assert.Equal([0, 255], store.Read(work => work.First<byte[]>("SELECT data FROM samples WHERE name = 'b299'")));
        Assert.EndsWith("\uFFFD", All(store)[^1].Note, StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Rows_are_found_key_by_key_and_keys_are_paged_each_once_and_in_order(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();
        string[] names = ["é", "a", "B", "7", "007"];
        await store.WriteAsync(work => work.Insert("pairs", Enumerable.Range(1, 3).SelectMany(
            day => names.Select(name => new { Name = name, Dated = new DateOnly(2026, 1, day) }))));

        Assert.Equal(["B 3", "B 2", "a 3", "a 2", "é 3", "é 2"], Find("é", "a", "b", "B", "a"));
        Assert.Empty(Find());
        Assert.Equal(["007", "7", "B"], After(""));
        Assert.Equal(["a", "é"], After("B"));
        Assert.Empty(After("é"));

        List<string> After(string name) =>
            store.Read(work => work.Query<string>(work.Sql.NextKeys("pairs", "name", "@name", 3), new { name }));

        List<string> Find(params string[] wanted) => store.Read(work => work.Query<Sample>(
                work.Sql.ForEachKey("@names", isListed =>
                    $"SELECT name, dated FROM pairs WHERE name {isListed} AND dated > @day ORDER BY name, dated DESC"),
                new { names = work.Sql.List(wanted), day = new DateOnly(2026, 1, 1) })
            .ConvertAll(row => $"{row.Name} {row.Dated!.Value.Day}"));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Keys_are_told_apart_and_ordered_by_their_code_points(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();
        string[] names = ["007", "7", "A", "B", "a", "a-b", "ab", "e", "ss", "ß", "é", new('界', 200)];

        await store.WriteAsync(
            work => work.Insert("samples", names.Reverse().Select(name => new Sample { Name = name })));

        Assert.Equal(names, All(store).Select(row => row.Name));
        Assert.Equal(
            ["B", "a"],
            store.Read(work => work.Query<string>($"SELECT name FROM samples ORDER BY name {work.Sql.Page(2, 3)}")));
        Assert.Equal(["a"], Named(store, "a", "b", "E", new('界', 201)));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Text_with_a_nul_or_half_a_surrogate_pair_is_stored_and_found_again(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();
        var odd = new Sample { Name = "a\0b", Note = "cut \uD83D" };

        await store.WriteAsync(work => work.Insert("samples", odd, new Sample { Name = "a" }));

        Assert.Equal(
            "cut \uFFFD", store.Read(work => work.First<string>("SELECT note FROM samples WHERE name = @Name", odd)));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Rows_and_lists_far_beyond_any_limit_on_parameters_go_in_one_call(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();
        var rows = Enumerable.Range(0, 12_000)
            .Select(number => new Sample { Name = $"{number:00000}", Amount = number }).ToList();

        await store.WriteAsync(work => work.Insert<Sample>("samples", rows));
        await store.WriteAsync(
            work => work.Update("samples", "name", rows.Skip(1).Select(row => row with { Amount = -row.Amount })));

        Assert.Equal(rows.Select(row => -row.Amount), All(store).Select(row => row.Amount));
        Assert.Equal(12_000, Named(store, [.. Enumerable.Range(0, 70_000).Select(number => $"{number:00000}")]).Count);
        Assert.Empty(Named(store));
        Assert.Equal(["00000"], store.Read(work => work.Query<string>(
            $"SELECT name FROM samples WHERE amount NOT IN {work.Sql.In("@amounts")}",
            new { amounts = work.Sql.List(Enumerable.Range(1, 12_000).Select(number => -(long)number)) })));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Inserting_if_absent_leaves_out_keys_that_are_stored_or_repeated_and_counts_the_rest(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();

        Assert.Equal(2, await InsertAsync(("a", 1), ("a", 2), ("a", 1)));
        Assert.Equal(2, await InsertAsync(("a", 2), ("A", 2), ("a", 3)));
        Assert.Equal(0, await InsertAsync());

        Task<int> InsertAsync(params (string Name, int Day)[] pairs) => store.WriteAsync(work =>
            work.InsertIfAbsent(
                "pairs", pairs.Select(pair => new { pair.Name, Dated = new DateOnly(2026, 1, pair.Day) })));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task A_refusal_or_a_fault_leaves_nothing_and_a_transient_failure_is_tried_again(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var store = storage.Open<SampleStore>();
        var row = new Sample { Name = "a" };
        var attempts = 0;

        await store.WriteAsync<Result<Done>>(work =>
        {
            work.Insert("samples", row);
            return Refusal.Conflict("no", "No.");
        });
        var fault =
            await Assert.ThrowsAnyAsync<DbException>(() => store.WriteAsync(work => work.Insert("samples", row, row)));
        Assert.False(storage.Open<Dialect>().IsTransient(fault));
        Assert.Empty(All(store));

        await store.WriteAsync(work =>
        {
            work.Insert("samples", row);
            if (++attempts == 1)
            {
                work.Execute(engine switch
                {
                    "sqlite" => "ATTACH '/no/such/folder/file.db' AS missing",
                    "postgres" => "SELECT pg_terminate_backend(pg_backend_pid())",
                    _ => "RAISERROR ('The connection ends.', 20, 1) WITH LOG",
                });
            }
        });
        Assert.Equal(2, attempts);
        Assert.Equal([row], All(store));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task Replicas_that_start_together_migrate_once_and_then_write_one_at_a_time(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        storage.Open<Dialect>().Open("sample").Dispose();

        var numbers = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(async () =>
        {
            var store = storage.Open<SampleStore>();
            return await Task.WhenAll(
                Enumerable.Range(0, 25).Select(_ => store.WriteAsync(work => work.Next("tickets"))));
        })));

        Assert.Equal(
            Enumerable.Range(1, 100).Select(number => (long)number), numbers.SelectMany(taken => taken).Order());
        Assert.Equal(0, storage.Open<OtherStore>().Read(work => work.Count("tickets")));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task A_reader_sees_one_state_and_neither_it_nor_a_writer_waits_for_the_other(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var (reader, writer) = (storage.Open<SampleStore>(), storage.Open<SampleStore>());
        await writer.WriteAsync(work => work.Next("tickets"));

        var seen = reader.Read(read =>
        {
            var before = read.Count("tickets");
            var meanwhile =
                writer.WriteAsync(work => (work.Next("tickets"), reader.Read(other => other.Count("tickets")))).Result;
            return (before, meanwhile, read.Count("tickets"));
        });

        Assert.Equal((1L, (2L, 1L), 1L), seen);
        Assert.Equal(2, reader.Read(work => work.Count("tickets")));
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task A_named_lock_has_one_holder_until_it_is_let_go(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        var (first, second) = (storage.Open<Dialect>(), storage.Open<Dialect>());

        using (var held = first.TryHold("job.a"))
        {
            using var other = second.TryHold("job.b");
            Assert.NotNull(held);
            Assert.NotNull(other);
            Assert.Null(second.TryHold("job.a"));
        }

        using var again = second.TryHold("job.a");
        Assert.NotNull(again);
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task A_database_from_a_newer_version_is_refused(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        await storage.Open<SampleStore>()
            .WriteAsync(work => work.Insert("migrations", new { Name = "sample/999_future" }));

        Assert.Contains("newer version", Assert.Throws<SetupException>(storage.Open<SampleStore>).Message);
    }

    [Theory, MemberData(nameof(Engines))]
    public async Task The_platform_runs_on_it_and_its_audit_trail_cannot_be_rewritten(string engine)
    {
        using var storage = await Storage.CreateAsync(engine);
        await using var platform = await TestPlatform.StartAsync(SmallBook.Policy, storage.Settings);

        await platform.Admin.LoadAsync(SmallBook.Overdue("a"), SmallBook.Overdue("A"));
        await platform.Admin.ObserveAsync("a", "2026-10-01", new { late = 0 });
        await platform.RunJobAsync("review");
        await platform.RunJobAsync("prune");

        Assert.Equal(["A"], await platform.Admin.ClientsWithCasesAsync());
        string[] rewrites =
        [
            "DELETE FROM trail",
            "UPDATE trail SET actor = 'nobody'",
            "UPDATE trail SET client = 'B' WHERE client = 'A'",
            "UPDATE trail SET client = NULL WHERE client = 'A'",
            "UPDATE trail SET client = 'erased-1' WHERE client IS NULL",
            "UPDATE trail SET client = 'erased-1', actor = 'nobody' WHERE client = 'A'",
            "UPDATE trail SET client = 'erased-1', detail = 'Nothing.' WHERE client = 'A'",
        ];
        foreach (var sql in rewrites)
        {
            var refused = await Assert.ThrowsAnyAsync<DbException>(
                () => platform.Get<CaseStore>().WriteAsync(work => work.Execute(sql)));
            Assert.Contains("append-only", refused.Message);
        }
    }

    private static List<Sample> All(Store store) =>
        store.Read(work => work.Query<Sample>("SELECT * FROM samples ORDER BY name"));

    private static List<string> Named(Store store, params string[] names) => store.Read(work =>
        work.Query<string>(
            $"SELECT name FROM samples WHERE name IN {work.Sql.In("@names")}", new { names = work.Sql.List(names) }));

    private sealed record Sample
    {
        public required string Name { get; init; }

        public string? Note { get; init; }

        public long? Amount { get; init; }

        public double? Share { get; init; }

        public bool? IsSet { get; init; }

        public DateOnly? Dated { get; init; }

        public DateTimeOffset? At { get; init; }
    }
}
