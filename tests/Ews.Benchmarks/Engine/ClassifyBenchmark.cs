using Ews.Tables;

namespace Ews.Benchmarks.Engine;

internal sealed class ClassifyBenchmark : Benchmark
{
    private const int Runs = 5;

    public override string Name => "classify";

    public override string Summary => "ews classify from file to file, start-up included (--clients 1000000).";

    public override async Task RunAsync(Bench bench)
    {
        var workload = await FuzzyWorkload.CreateAsync(bench, bench.Option("clients", 1_000_000));
        var peer = await workload.RunPeerAsync();
        var output = bench.PathOf("classes.csv");
        var classify = Command.Ews("classify", workload.ClientsFile, "--policy", workload.PolicyFile, "--out", output);
        var runs = new List<Finished>();
        while (runs.Count < Runs)
        {
            runs.Add(await classify.RunAsync());
        }

        var median = runs.MedianBy(run => run.Wall.TotalSeconds);
        bench.Report(new Figure("wall time", median.Wall.TotalSeconds, "s")
        {
            LowerIsBetter = true,
            Peer = new Peer("fuzzylite", peer.Wall.TotalSeconds),
            Target = Target.TimesPeer(10),
        });
        bench.Report(new Figure("processor time", median.Cpu.TotalSeconds, "s")
        {
            LowerIsBetter = true,
            Peer = new Peer("fuzzylite", peer.Cpu.TotalSeconds),
        });
        bench.Report(new Figure("peak memory", runs.Max(run => run.PeakMegabytes), "MB")
        {
            LowerIsBetter = true,
            Peer = new Peer("fuzzylite", peer.PeakMegabytes),
            Target = Target.AtMost(1500),
        });
        bench.Report(workload.Disagreement(TableReader.Read(output)));
    }
}
