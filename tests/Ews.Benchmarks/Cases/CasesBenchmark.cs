using System.Diagnostics;
using Ews.Cases;
using Ews.Cases.Auditing;
using Ews.Cases.Queues;
using Ews.Cases.Working;
using Ews.Contracts;
using Ews.Platform;
using Ews.Platform.Messaging;
using Ews.Platform.Security;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Ews.Benchmarks.Cases;

/// <summary>
/// The cases service on its own: classifications through its inbox, then the use cases that its pages call.
/// </summary>
internal sealed class CasesBenchmark : Benchmark
{
    private const int Rounds = 60;

    private static readonly Actor Analyst = new("analyst1", Role.Analyst);

    private static readonly ClassPlan[] Classes =
    [
        new("none", "none", false, null, []),
        new(
            "watch",
            "monitoring",
            false,
            "stay_close",
            [new("Review", "2d", null), new("Call", "3w", null), new("Remind", null, 10)]),
        new("workout", "workout", false, "recover", [new("Meet", "1w", null), new("Demand", null, 30)]),
    ];

    public override string Name => "cases";

    public override string Summary => "Classifications into cases, and the queue's queries (--clients N, --cases N).";

    public override async Task RunAsync(Bench bench)
    {
        var clients = bench.Option("clients", 100_000);
        var cases = bench.Option("cases", 10_000);
        var configuration = new ConfigurationBuilder().Build();
        await using var services = new ServiceCollection()
            .AddLogging()
            .AddPlatform(new Installation(bench.PathOf("home"), new HashSet<string> { CaseStore.Role }), configuration)
            .AddCases(configuration)
            .AddBackgroundWork()
            .BuildServiceProvider();

        var floor = await BareRowsASecondAsync(services.GetRequiredService<CaseStore>(), clients);
        foreach (var (run, name) in new[] { "first classifications", "later classifications" }.Index())
        {
            var messages = Messages(run + 1, clients, clients / cases).ToList();
            var watch = Stopwatch.StartNew();
            var cpu = Environment.CpuUsage.TotalTime;
            foreach (var delivery in messages.Chunk(10))
            {
                await services.GetRequiredService<Inbox>().TakeAsync(CaseStore.Role, delivery);
            }

            bench.Report(new Figure(name, clients / watch.Elapsed.TotalSeconds, "clients/s")
            {
                Peer = new("one bare row a client", floor),
                Target = Target.AtLeast(15_000),
            });
            Bench.Note($"{(Environment.CpuUsage.TotalTime - cpu).TotalSeconds:F1} s of CPU");
        }

        var queue = services.GetRequiredService<CaseQueue>();
        ArgumentOutOfRangeException.ThrowIfLessThan(queue.Count(Analyst, new()).Value.Cases, cases);
        await TimeAsync(bench, "queue page with its count", round => Page(new(), round));
        await TimeAsync(
            bench, "queue, searched and sorted", round => Page(new(Search: "coverage sme", Sort: "-exposure"), round));
        await TimeAsync(
            bench,
            "workload",
            _ => Task.FromResult<Result>(services.GetRequiredService<WaitingList>().Workloads(Analyst)));
        await TimeAsync(
            bench,
            "case with its timeline",
            round => Task.FromResult<Result>(queue.Get(Analyst, 1 + (round * cases / Rounds))
                .Then(detail => services.GetRequiredService<AuditTrail>().OfCase(Analyst, detail.Case.Id, new()))));
        await TimeAsync(
            bench,
            "take next",
            async _ => await services.GetRequiredService<Ownership>().TakeNextAsync(Analyst, new()));

        Task<Result> Page(CaseQuery query, int round) => Task.FromResult<Result>(
            queue.Count(Analyst, query)
                .Then(count => queue.List(Analyst, query, new Paging(50, $"{round * count.Cases / Rounds}"))));
    }

    /// <summary>The floor: one narrow row for each client, in transactions of the same size.</summary>
    private static async Task<double> BareRowsASecondAsync(CaseStore store, int clients)
    {
        await store.WriteAsync(work => work.Execute("CREATE TABLE bare (client TEXT PRIMARY KEY) WITHOUT ROWID"));
        var watch = Stopwatch.StartNew();
        foreach (var part in Enumerable.Range(0, clients).Chunk(5_000))
        {
            var rows = part.Select(client => new { Client = $"C{client:D7}" });
            await store.WriteAsync(work => work.Insert("bare", rows));
        }

        return clients / watch.Elapsed.TotalSeconds;
    }

    private static async Task TimeAsync(Bench bench, string name, Func<int, Task<Result>> ask)
    {
        List<double> times = [];
        var cpu = Environment.CpuUsage.TotalTime;
        for (var round = 0; round < Rounds; round++)
        {
            var watch = Stopwatch.StartNew();
            var answer = await ask(round);
            times.Add(
                answer.Refusal is null
                    ? watch.Elapsed.TotalMilliseconds
                    : throw new InvalidOperationException(answer.Refusal.Message));
        }

        var slow = times.Percentile(0.95);
        bench.Report(
            new Figure($"{name}, 95th percentile", slow, "ms") { LowerIsBetter = true, Target = Target.AtMost(200) });
        Bench.Note($"{(Environment.CpuUsage.TotalTime - cpu).TotalMilliseconds / Rounds:F1} ms of CPU on average");
    }

    private static IEnumerable<Envelope> Messages(int run, int clients, int oneIn)
    {
        var random = new Random(run);
        var today = DateOnly.FromDateTime(DateTime.UtcNow);
        return Enumerable.Range(0, clients).Select(State).Chunk(500).Select((part, index) =>
            new Envelope(
                $"{run}-{index}",
                "clients-classified",
                Json.Write(new ClientsClassified(run, index + 1, today, 1, Classes, part))));

        ClientClassified State(int client)
        {
            var seated = Classes[random.Next(5) == 0 ? 2 : 1].Name;
            var quiet = new ClientClassified($"C{client:D7}", run, ClientStatuses.Performing, "none", "none")
            {
                Exposure = random.Next(1_000_000),
                Segment = client % 3 == 0 ? "sme" : "retail",
            };
            return client % oneIn != 0 ? quiet : quiet with
            {
                Class = seated,
                Proposed = seated,
                Membership = random.NextDouble(),
                Reason = "Interest coverage is weak (1.2) and the fall in account inflows is large (45%).",
                Rules = ["weak_coverage", "falling_inflows"],
                ArrearsSince = today.AddDays(-random.Next(40)),
            };
        }
    }
}
