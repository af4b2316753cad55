using System.Diagnostics;

namespace Ews.Benchmarks.Platform;

internal sealed class ThroughputBenchmark : Benchmark
{
    private const int RowsARequest = 2_000;

    public override string Name => "throughput";

    public override string Summary => "Observations of 20 values, durably from HTTP to cases (--clients N, --months N).";

    public override Task RunAsync(Bench bench) =>
        MeasureAsync(bench, 15_000, (name, policy) => Served.StartAsync(bench.PathOf(name), policy));

    /// <param name="start">Starts an empty platform, given a name for it and its policy file.</param>
    public static async Task MeasureAsync(Bench bench, double target, Func<string, string, Task<Served>> start)
    {
        var parts = Traffic.Months(
            bench.Option("clients", 100_000), bench.Option("months", 3)).Chunk(RowsARequest).ToList();
        var count = parts.Sum(part => part.Length);
        var bodies = parts.ConvertAll(Traffic.Body);
        var policy = Traffic.WritePolicy(bench);

        using var bare = Traffic.BareTable(bench.PathOf("bare.db"));
        var watch = Stopwatch.StartNew();
        parts.ForEach(part => Traffic.InsertBare(bare, part));
        var floor = new Peer("bare SQLite inserts", count / watch.Elapsed.TotalSeconds);

        await MeasureAsync("as one load", server => server.LoadAsync(bodies));
        await MeasureAsync("as events", async server =>
        {
            foreach (var body in bodies)
            {
                await server.PostAsync("observations", body);
            }

            await server.SettleAsync();
        });

        async Task MeasureAsync(string form, Func<Served, Task> send)
        {
            using var server = await start(form.Replace(' ', '_'), policy);
            var idle = server.Cpu;
            watch.Restart();
            await send(server);
            var rate = count / watch.Elapsed.TotalSeconds;
            bench.Report(new Figure($"{count:N0} observations {form}", rate, "a second")
            {
                Peer = floor,
                Target = Target.AtLeast(target),
            });
            var each = (server.Cpu - idle).TotalMicroseconds / count;
            Bench.Note($"{each:N0} µs of the server's processor time each, {server.PeakMegabytes:N0} MB");
        }
    }
}
