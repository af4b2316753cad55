using System.Text;
using CsCheck;
using Ews.Ingestion.Observations;
using static Ews.Tests.Support.SmallPolicy;

namespace Ews.Tests.Ingestion;

public sealed class ObservationTests(ObservationTests.Running running) : IClassFixture<ObservationTests.Running>
{
    private ApiClient Api => running.Platform.Admin;

    [Theory]
    [InlineData("""{"client": "one", "date": "2026-01-31",\n "values": {"risk": 0.1}}""", 1)]
    [InlineData("""[{"client": "a1", "date": "2026-01-31", "values": {}}, {"client": 2, "date": "2026-01-31T10:00:00Z", "values": {}}]""", 2)]
    [InlineData("""\uFEFF{"client":"n1","date":"2026-01-31","values":{}}\r\n\r\n{"client":"n2","date":"2026-01-31","values":{}}\r\n""", 2)]
    public async Task One_object_an_array_and_lines_are_all_taken(string body, int accepted)
    {
        var answer = await Api.TryPostAsync("observations", System.Text.RegularExpressions.Regex.Unescape(body));

        Assert.Equal((202, $$"""{"accepted":{{accepted}},"duplicates":0,"rejected":[]}"""), (answer.Status, answer.Text));
    }

    [Theory]
    [InlineData("""{"date": "2026-01-31", "values": {}}""", "'client' is needed")]
    [InlineData("""{"client": "x", "values": {}}""", "'date' is needed")]
    [InlineData("""{"client": "x", "date": "2026-01-31"}""", "'values' is needed")]
    [InlineData("""{"client": "x", "date": "2026-02-30", "values": {}}""", "'2026-02-30' is not a date")]
    [InlineData("""{"client": "x", "date": "2026-10-16", "values": {}}""", "in the future")]
    [InlineData("""{"client": "x\ny", "date": "2026-01-31", "values": {}}""", "one line")]
    [InlineData("""{"client": "\ud800", "date": "2026-01-31", "values": {}}""", "not valid Unicode")]
    [InlineData("""{"client": "x", "date": "2026-01-31", "revision": 1.5, "values": {}}""", "whole number")]
    [InlineData("""{"client": "x", "date": "2026-01-31", "values": {"risk": "high"}}""", "'risk': 'high' is not a number")]
    [InlineData("""{"client": "x", "date": "2026-01-31", "values": {"risk": 1e999}}""", "finite number")]
    [InlineData("""{"client": "x", "date": "2026-01-31", "values": {"risk": [1]}}""", "finite number")]
    [InlineData("""{"client": "x", "date": "2026-01-31", "values": {"rating": "Z"}}""", "not on the scale C, B, A")]
    [InlineData("""{"client": "x", "date": "2026-01-31", "values": {"a b": 1, "A_B": 2}}""", "the same column")]
    [InlineData("""{"client": "x", "date": """, "not JSON")]
    [InlineData("7", "is an object")]
    public async Task A_bad_row_is_rejected_alone_with_its_reason(string bad, string reason)
    {
        var good = $$$"""{"client": "{{{Guid.NewGuid()}}}", "date": "2026-01-31", "values": {}}""";

        var receipt = await Api.PostAsync("observations", $"{good}\n{bad}\n{good}");

        var rejected = Assert.Single(receipt["rejected"]!.AsArray())!;
        Assert.Equal((1, 1, 1), ((int)receipt["accepted"]!, (int)receipt["duplicates"]!, (int)rejected["index"]!));
        Assert.Contains(reason, (string?)rejected["reason"]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[]")]
    [InlineData("[{]")]
    [InlineData("client,date\nA,2026-01-31")]
    [InlineData("""{"client": "x"}""")]
    public async Task A_body_with_nothing_usable_gets_a_problem(string body)
    {
        var answer = await Api.TryPostAsync("observations", body);

        Assert.Equal((400, "application/problem+json"), (answer.Status, answer.MediaType));
    }

    [Fact]
    public async Task Rows_of_one_request_may_differ_in_the_order_and_number_of_their_columns()
    {
        string[] values =
        [
            """{"risk": 0.1, "exposure": 7}""",
            """{"exposure": 7, "risk": 0.1}""",
            """{"Risk": "n/a", "exposure": 7, "risk": 0.1}""",
            """{"Risk": 0.1, "exposure": 7, "risk": 0.1}""",
            """{"exposure": 0.1, "risk": 7}""",
        ];

        var receipt = await Api.PostAsync("observations", string.Join(
            '\n', values.Select(row => $$"""{"client": "shuffled", "date": "2026-01-31", "values": {{row}}}""")));

        var rejected = Assert.Single(receipt["rejected"]!.AsArray())!;
        Assert.Equal((2, 2, 3), ((int)receipt["accepted"]!, (int)receipt["duplicates"]!, (int)rejected["index"]!));
    }

    [Fact]
    public async Task A_correction_merges_by_column_and_a_replay_of_the_original_does_not_undo_it()
    {
        await Api.PostAsync("observations", Row("fixed", 0.1, exposure: 700));
        await Api.PostAsync("observations", new { client = "fixed", date = "2026-01-31", values = new { Risk = 0.2 } });
        var replay = await Api.PostAsync(
            "observations", """{"client": "fixed", "date": "2026-01-31", "values": {"EXPOSURE": 7e2, "risk": "0.10"}}""");

        Assert.Equal(1, (int)replay["duplicates"]!);
        Assert.Equal(0.2, await Api.RiskOfAsync("fixed"));
        Assert.Equal(700, (double)(await Api.ClientAsync("fixed"))["exposure"]!);
    }

    [Fact]
    public async Task The_higher_revision_wins_whenever_it_arrives()
    {
        await Api.PostAsync("observations", new { client = "revised", date = "2026-01-31", revision = 2, values = new { risk = 0.25 } });
        await Api.PostAsync("observations", Row("revised", 0.1));

        Assert.Equal(0.25, await Api.RiskOfAsync("revised"));
    }

    [Fact]
    public async Task A_late_observation_never_replaces_a_newer_value()
    {
        await Api.PostAsync("observations", Row("late", 0.1));
        await Api.PostAsync("observations", Row("late", 0.9, "2025-12-31"));

        Assert.Equal(0.1, await Api.RiskOfAsync("late"));
        Assert.Empty(await Api.ListAsync("cases?state=all&client=late"));
    }

    [Fact]
    public async Task Null_clears_a_value_and_empty_text_leaves_it()
    {
        await Api.PostAsync("observations", Row("cleared", 0.2, "2025-12-31"));
        await Api.ObserveAsync("cleared", "2026-01-15", new { risk = "" });
        Assert.Equal(0.2, await Api.RiskOfAsync("cleared"));

        await Api.ObserveAsync("cleared", "2026-01-31", new { risk = (double?)null });
        Assert.Equal("""["risk"]""", (await Api.ClientAsync("cleared"))["missing"]!.ToJsonString());
    }

    [Fact]
    public async Task An_id_belongs_to_one_client()
    {
        await Api.PostAsync("observations", new { id = "e1", client = "first", date = "2026-01-31", values = new { } });

        var answer = await Api.TryPostAsync(
            "observations", new { id = "e1", client = "second", date = "2026-01-31", values = new { } });

        Assert.Contains("belongs to another client", (string?)answer.Json["rejected"]![0]!["reason"]);
    }

    [Theory]
    [InlineData("007")]
    [InlineData("a/b c?#")]
    [InlineData("a%2Fb")]
    [InlineData("O'Neil\"; DROP TABLE clients; --")]
    [InlineData("Žuti 客户")]
    public async Task Any_text_is_a_client_id(string client)
    {
        await Api.ObserveAsync(client, "2026-01-31", new { risk = 0.1, exposure = 1 });

        Assert.Equal(client, (string?)(await Api.ClientAsync(client))["client"]);
    }

    [Fact]
    public async Task A_signal_raised_by_hand_enters_under_the_analysts_name_at_the_business_date()
    {
        var analyst = await running.Platform.AsAsync("analyst1", "analyst");
        await Api.PostAsync("observations", Row("raised", 0.05));
        foreach (var value in new[] { 0.2, 0.1, 0.2 })
        {
            await analyst.PostAsync(
                "clients/raised/signals", new { signal = "risk", value, comment = "Seen in the press." });
            Assert.Equal(value, await Api.RiskOfAsync("raised"));
        }

        var last = (await Api.ListAsync("clients/raised/observations"))[0];
        Assert.Equal(("analyst1", "2026-01-31"), ((string?)last["source"], (string?)last["date"]));
        var misspelt = await analyst.TryPostAsync(
            "clients/raised/signals", new { signal = "rsik", value = 1, comment = "x" });
        Assert.Contains("Did you mean 'risk'?", (string?)misspelt.Json["detail"]);
        Assert.Equal(404, (await analyst.TryPostAsync(
            "clients/nobody/signals", new { signal = "risk", value = 1, comment = "x" })).Status);
    }

    [Fact]
    public void A_damaged_line_never_throws_and_never_spoils_its_neighbours()
    {
        var line = """{"client":"é","date":"2026-01-31","id":"\u0041","revision":2,"values":{"a":1.5,"b":"x","c":null,"d":true}}"""u8.ToArray();
        var damage = Gen.Select(
            Gen.Int[0, line.Length - 1], Gen.Byte.Where(value => value is not (10 or 13))).Array[1, 4];
        damage.Sample(
            changes =>
            {
                byte[] damaged = [.. line];
                Array.ForEach(changes, change => damaged[change.Item1] = change.Item2);
                var read = ObservationJson.Read((byte[])[.. line, 10, .. damaged, 10, .. line]).Value;
                return read is [{ Fault: null, Client: "é" }, _, { Fault: null, Client: "é", Values.Count: 4, Index: 2 }];
            },
            seed: "0N0XIzNsQ0O2",
            iter: 3_000,
            threads: 1);
    }

    [Fact]
    public async Task A_body_past_the_limit_is_refused_before_it_is_read()
    {
        using var socket = new System.Net.Sockets.TcpClient("127.0.0.1", running.Platform.Address.Port);
        await socket.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
            $"POST /api/v1/observations HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {Api.Key}\r\nContent-Length: 200000000\r\n\r\n"));

        Assert.StartsWith("HTTP/1.1 413", await new StreamReader(socket.GetStream()).ReadLineAsync());
    }

    public sealed class Running : IAsyncLifetime
    {
        public TestPlatform Platform { get; private set; } = null!;

        public async ValueTask InitializeAsync() => Platform = await TestPlatform.StartAsync(Text);

        public ValueTask DisposeAsync() => Platform.DisposeAsync();
    }
}
