using Ews.Tables;

namespace Ews.Benchmarks.Models;

internal sealed class ScorecardSpeedBenchmark : Benchmark
{
    private const int Rounds = 3;

    public override string Name => "scorecard-speed";

    public override string Summary => "Fitting and scoring a fold of gmsc.csv as whole processes, beside XGBoost.";

    public override async Task RunAsync(Bench bench)
    {
        var script = Needs.Reference("peers/xgboost_peer.py");
        var python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Needs.Program("python3");
        var probe = await new Command(python, "-c", "import xgboost, pandas").TryAsync();
        Needs.That(!probe.Error.Contains("No module", StringComparison.Ordinal), "Python lacks xgboost or pandas");
        var fold = Fold.Of("gmsc").First();
        string train = bench.PathOf("train.csv"), test = bench.PathOf("test.csv"), model = bench.PathOf("model.json");
        TableWriter.Write(fold.Train, train);
        TableWriter.Write(fold.Test, test);

        // Taking turns gives both the same share of a machine whose speed drifts.
        var rounds = new List<Round>();
        while (rounds.Count < Rounds)
        {
            var fit = await Command.Ews("model", "fit", train, "--target", "bad", "--kind", "scorecard", "--out", model)
                .RunAsync();
            var score = await Command.Ews("model", "score", test, "--model", model, "--out", bench.PathOf("ours.csv"))
                .RunAsync();
            var peer = await new Command(python, script, train, test) { OutputFile = bench.PathOf("peer.csv") }
                .RunAsync();
            rounds.Add(new Round(fit.Wall + score.Wall, fit.Cpu + score.Cpu, peer.Wall, peer.Cpu));
        }

        bench.Report(new Figure("fit and score", Median(round => round.Wall), "s")
        {
            LowerIsBetter = true,
            Peer = new Peer("XGBoost", Median(round => round.PeerWall)),
            Target = Target.TimesPeer(5),
        });
        bench.Report(new Figure("fit and score, CPU", Median(round => round.Cpu), "s")
        {
            LowerIsBetter = true,
            Peer = new Peer("XGBoost", Median(round => round.PeerCpu)),
        });
        bench.Report(new Figure("Gini", GiniOf("ours.csv")) { Peer = new Peer("XGBoost", GiniOf("peer.csv")) });

        double Median(Func<Round, TimeSpan> time) => rounds.Select(round => time(round).TotalSeconds).Median();

        double GiniOf(string file) =>
            fold.Gini(((NumberColumn)TableReader.Read(bench.PathOf(file)).Require("pd")).Values);
    }

    private sealed record Round(TimeSpan Wall, TimeSpan Cpu, TimeSpan PeerWall, TimeSpan PeerCpu);
}
