using System.Collections.Concurrent;
using System.Diagnostics;

namespace Ews.Benchmarks.Platform;

internal sealed class LatencyBenchmark : Benchmark
{
    private const int EventsASecond = 200;
    private const int WarmUpSeconds = 3;

    public override string Name => "latency";

    public override string Summary => "One event to its open case, at 200 events a second (--seconds N).";

    public override async Task RunAsync(Bench bench)
    {
        using var server = await Served.StartAsync(bench.PathOf("home"), Traffic.WritePolicy(bench, withCapacity: false));
        await server.LoadAsync(Traffic.Months(20_000, 1).Chunk(2_000).Select(Traffic.Body));

        // Every event opens a case. Time counts from when the event was due, so a server that falls behind cannot hide it.
        var rows = Enumerable.Range(0, (bench.Option("seconds", 20) + WarmUpSeconds) * EventsASecond)
            .Select(number => Traffic.Observe($"E{number:D7}", new DateOnly(2025, 12, 31), () => 1))
            .ToList();
        var delays = new ConcurrentBag<double>();
        var flights = new List<Task>();
        var watch = Stopwatch.StartNew();
        foreach (var (number, row) in rows.Index())
        {
            var due = TimeSpan.FromSeconds((double)number / EventsASecond);
            if (due - watch.Elapsed is { Ticks: > 0 } early)
            {
                await Task.Delay(early);
            }

            flights.Add(SendAsync(row, due, isWatched: number % 5 == 0 && due.TotalSeconds >= WarmUpSeconds));
        }

        await Task.WhenAll(flights);
        using var bare = Traffic.BareTable(bench.PathOf("bare.db"));
        var commits = rows.Take(500).Select(row =>
        {
            watch.Restart();
            Traffic.InsertBare(bare, [row]);
            return watch.Elapsed.TotalMilliseconds;
        }).ToList();
        bench.Report(new Figure("event to open case, 99th percentile", delays.Percentile(0.99), "ms")
        {
            LowerIsBetter = true,
            Peer = new Peer("one bare SQLite commit", commits.Percentile(0.99)),
            Target = Target.AtMost(250),
        });
        Bench.Note($"Median {delays.Median():N0} ms, of {delays.Count:N0} events watched through the API.");

        async Task SendAsync(Observed row, TimeSpan due, bool isWatched)
        {
            await server.PostAsync("observations", Traffic.Body([row]));
            while (isWatched)
            {
                await Task.Delay(15);
                if ((await server.GetAsync($"cases?state=open&client={row.Client}"))["items"]!.AsArray().Count > 0)
                {
                    delays.Add((watch.Elapsed - due).TotalMilliseconds);
                    return;
                }
            }
        }
    }
}
