using System.Globalization;
using Ews.Fuzzy.Evaluation;
using Ews.Fuzzy.Observations;
using Ews.Fuzzy.Policies;
using Ews.Fuzzy.Seating;
using Ews.Tables;

namespace Ews.Benchmarks.Engine;

/// <summary>
/// Times all of an assessment: memberships, as the peer computes, and also proposals and their rules.
/// </summary>
internal sealed class KernelBenchmark : Benchmark
{
    private const int Rounds = 7;

    public override string Name => "kernel";

    public override string Summary => "Inference on one thread, from values in memory (--clients 100000).";

    public override async Task RunAsync(Bench bench)
    {
        var clients = bench.Option("clients", 100_000);
        var workload = await FuzzyWorkload.CreateAsync(bench, clients);
        var policy = Policy.Parse(TextFile.Read(workload.PolicyFile));
        var panel = Panel.From(TableReader.Read(workload.ClientsFile, policy.ReadOptions()), policy);

        // The two take turns, since a machine's speed may change between one timing and the next.
        List<(double Rate, double PeerRate)> rounds = [];
        while (rounds.Count < Rounds)
        {
            var peer = await workload.RunPeerAsync();
            var seconds = Timing.MedianSeconds(runs: 21, () => Assess());
            rounds.Add((clients / seconds, double.Parse(peer.Error.Split(' ')[0], CultureInfo.InvariantCulture)));
        }

        var (rate, peerRate) = rounds.MedianBy(round => round.Rate / round.PeerRate);
        bench.Report(new Figure("inference", rate, "clients/s")
        {
            Peer = new Peer("fuzzylite", peerRate),
            Target = Target.TimesPeer(60),
        });
        bench.Report(workload.Disagreement(new Classification(Assess()).ToTable()));

        Assessment Assess() => Assessment.Of(panel, panel.LatestDate, new AssessmentOptions { Threads = 1 });
    }
}
