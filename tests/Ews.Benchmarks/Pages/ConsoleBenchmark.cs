using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ews.Host.Serving;
using Ews.Platform.Security;
using Microsoft.Extensions.DependencyInjection;

namespace Ews.Benchmarks.Pages;

/// <summary>
/// Asks a real server for whole pages, one after another, as a signed-in manager. The time runs from the request to the
/// last byte, and so covers the use cases and the rendering, but not the browser's painting.
/// </summary>
internal sealed partial class ConsoleBenchmark : Benchmark
{
    private const string Password = "a password for the benchmark";
    private const int WarmUp = 30;

    private static readonly string[] Views =
    [
        "", "view=unowned", "view=mine", "team=monitoring", "class=workout", "search=limit", "search=C01",
        "sort=-exposure", "sort=client", "age=new&sort=due",
    ];

    public override string Name => "console";

    public override string Summary => "Queue and client pages on a large book (--clients N, --months N, --requests N).";

    public override async Task RunAsync(Bench bench)
    {
        var clients = bench.Option("clients", 100_000);
        var months = bench.Option("months", 6);
        SimulatedBook.Write(bench.PathOf("book.csv"), bench.PathOf("policy.yaml"), clients, months);
        var key = await AddAccountsAsync(bench.PathOf("home"));
        using var server = Command
            .Ews("serve", "--home", bench.PathOf("home"), "--policy", bench.PathOf("policy.yaml"),
                "--urls", "http://127.0.0.1:0")
            .Start();
        try
        {
            var address = await AddressOfAsync(server);
            await Command.Ews("ingest", bench.PathOf("book.csv"), "--server", address, "--key", key, "--wait")
                .RunAsync();
            using var http = new HttpClient(
                new SocketsHttpHandler { UseProxy = false })
            { BaseAddress = new Uri(address) };
            http.DefaultRequestHeaders.Authorization = new("Bearer", key);
            var open = (int)(await http.GetFromJsonAsync<JsonNode>("/api/v1/cases/count"))!["cases"]!;
            Bench.Note(string.Create(CultureInfo.InvariantCulture, $"{clients:N0} clients over {months} months"));
            bench.Report(new Figure("open cases", open) { Target = Target.AtLeast(clients / 10) });
            await SignInAsync(http);
            await MeasureAsync(bench, http, clients, open);
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    private static async Task MeasureAsync(Bench bench, HttpClient http, int clients, int cases)
    {
        var random = new Random(1);
        var requests = bench.Option("requests", 200);
        var floor = new Peer(
            "a page without data", await SlowestAsync(http, requests, _ => "/not-found", "No such page"));
        PageUnderTest[] pages =
        [
            new("queue", at => $"/queue?{Views[at % Views.Length]}", "All open"),
            new("case page", _ => $"/cases/{random.Next(cases) + 1}", "Case opened"),
            new("client page", _ => $"/client?id={SimulatedBook.IdOf(random.Next(clients))}", "Memberships"),
            new("portfolio", _ => "/portfolio", "Seats against capacity"),
        ];
        foreach (var page in pages)
        {
            var time = await SlowestAsync(http, requests, page.Path, page.Shows);
            bench.Report(new Figure($"{page.Name}, 95th percentile", time, "ms")
            {
                LowerIsBetter = true,
                Peer = floor,
                Target = Target.AtMost(200),
            });
        }
    }

    /// <param name="shows">Text that only the real page has, so that a quick error page cannot pass for it.</param>
    private static async Task<double> SlowestAsync(
        HttpClient http, int requests, Func<int, string> pathOf, string shows)
    {
        var times = new List<double>();
        for (var request = 0; request < WarmUp + requests; request++)
        {
            var path = pathOf(request);
            var start = Stopwatch.GetTimestamp();
            var page = await http.GetStringAsync(path);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            if (!page.Contains(shows, StringComparison.Ordinal))
            {
                throw new InvalidOperationException($"{path} does not show '{shows}'.");
            }
        }

        return times.Skip(WarmUp).Percentile(0.95);
    }

    private static async Task<string> AddAccountsAsync(string home)
    {
        await using var services = Server.Open(new ServerOptions { Home = home });
        var accounts = services.GetRequiredService<Accounts>();
        await accounts.AddUserAsync(Actor.Operator, new NewAccount("manager", "manager", Password));
        return (await accounts.CreateKeyAsync(Actor.Operator, new NewAccount("benchmark", "admin"))).Value.Secret;
    }

    private static async Task<string> AddressOfAsync(Process server)
    {
        var errors = server.StandardError.ReadToEndAsync();
        while (await server.StandardOutput.ReadLineAsync() is { } line)
        {
            if (Address().Match(line) is { Success: true } found)
            {
                // A full pipe would stop the server.
                _ = server.StandardOutput.ReadToEndAsync();
                return found.Value;
            }
        }

        throw new InvalidOperationException($"The server did not start: {await errors}");
    }

    private static async Task SignInAsync(HttpClient http)
    {
        using var form = new FormUrlEncodedContent(new Dictionary<string, string>
        {
            ["_handler"] = "sign-in",
            ["__RequestVerificationToken"] = Token().Match(await http.GetStringAsync("/sign-in")).Groups[1].Value,
            ["name"] = "manager",
            ["password"] = Password,
        });
        (await http.PostAsync("/sign-in", form)).EnsureSuccessStatusCode();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex Address();

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)")]
    private static partial Regex Token();

    private sealed record PageUnderTest(string Name, Func<int, string> Path, string Shows);
}
