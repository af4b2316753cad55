using System.Diagnostics;
using Ews.Tests.Support;

namespace Ews.Benchmarks.Platform;

internal sealed class ReviewBenchmark : Benchmark
{
    public override string Name => "review";

    public override string Summary =>
        "A portfolio review, with ten times the clients and ten times the history (--clients N, --postgres true).";

    public override async Task RunAsync(Bench bench)
    {
        var most = bench.Option("clients", 1_000_000);
        using var database = bench.Option("postgres", false) ? await PostgresServer.StartNewAsync() : null;
        var small = await MeasureAsync(bench, database, most / 10, months: 1);
        var wide = await MeasureAsync(bench, database, most, months: 1);
        var shortHistory = await MeasureAsync(bench, database, most / 50, months: 6);
        var longHistory = await MeasureAsync(bench, database, most / 50, months: 60);

        bench.Report(new Figure($"review of {most:N0} clients", wide.Seconds, "s")
        {
            LowerIsBetter = true,
            Peer = new Peer("a tenth of them", small.Seconds),
            Target = Target.AtMost(60),
        });
        bench.Report(new Figure("time for ten times the clients", wide.Seconds / small.Seconds, "x")
        {
            Target = Target.AtMost(12),
        });
        bench.Report(new Figure("time for ten times the history", longHistory.Seconds / shortHistory.Seconds, "x")
        {
            Target = Target.AtMost(12),
        });
        bench.Report(new Figure("peak memory with 60 months of history", longHistory.Megabytes, "MB")
        {
            LowerIsBetter = true,
            Peer = new Peer("with 6 months", shortHistory.Megabytes),
            Target = Target.TimesPeer(0.8),
        });
        Bench.Note($"Loading {most:N0} new clients up to their cases took {wide.LoadSeconds:N0} s; peak memory {wide.Megabytes:N0} MB.");
    }

    private static async Task<Measured> MeasureAsync(Bench bench, PostgresServer? database, int clients, int months)
    {
        var home = bench.PathOf($"home-{clients}-{months}");
        var flags = (database?.CreateDatabase() ?? []).Select(setting => $"--{setting}");
        Measured measured;
        using (var server = await Served.StartAsync(home, Traffic.WritePolicy(bench), [.. flags]))
        {
            var watch = Stopwatch.StartNew();
            await server.LoadAsync(Traffic.Months(clients, months).Chunk(2_000).Select(Traffic.Body));
            var loading = watch.Elapsed;
            await server.PostAsync("jobs/review/run");
            await server.SettleAsync();
            measured = new Measured((watch.Elapsed - loading).TotalSeconds, loading.TotalSeconds, server.PeakMegabytes);
        }

        if (database is null)
        {
            Directory.Delete(home, recursive: true);
        }

        return measured;
    }

    private sealed record Measured(double Seconds, double LoadSeconds, double Megabytes);
}
