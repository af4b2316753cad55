using System.Text.Json;

namespace Ews.Tests.Engine;

/// <summary>The commands, on the sample that the documentation uses.</summary>
public sealed class CommandTests : IDisposable
{
    private static readonly string Data = Path.Combine(Needs.Repository, "examples", "clients.csv");
    private static readonly string Policy = Path.Combine(Needs.Repository, "examples", "policy.yaml");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("1010,2926-06-30,sme,1,1,1,1,A,0,0,0", 0, "line 19, column 'date': 2926-06-30 is in the future")]
    [InlineData("1.23457E+11,2026-06-30,sme,1,1,1,1,A,0,0,0", 2, "line 19, column 'client_id': '1.23457E+11' is an id")]
    public async Task A_mistyped_year_or_a_rounded_id_is_named_by_every_command(string row, int exit, string message)
    {
        var data = scratch.Write("typed.csv", $"{File.ReadAllText(Data)}{row}\n");

        var classified = await Cli.RunAsync("classify", data, "--policy", Policy, "--out", scratch.PathOf("out.csv"));

        Assert.Equal(exit, classified.Exit);
        Assert.Contains(message, classified.Error);
        Assert.Contains(message, (await Cli.RunAsync("policy", "check", Policy, "--data", data)).Error);
        Assert.Contains(message, (await Cli.RunAsync("signals", data, "--policy", Policy)).Error);
    }

    [Fact]
    public async Task The_sample_is_classified_within_capacity()
    {
        var summary = await Cli.SucceedAsync("classify", Data, "--policy", Policy, "--out", scratch.PathOf("out.csv"));
        Assert.StartsWith("9 clients as of 2026-06-30: 7 performing, 1 defaulted, 1 out of scope.", summary);
        Assert.Equal(
            [
                "client_id,status,class,proposed,over_capacity,m_watch,m_intensive,pd,rules,missing",
                "1001,performing,no_action,no_action,false,0,0,,,",
                "1002,performing,watch,watch,false,0.74,0,,inflows,",
                "1003,performing,watch,intensive,true,0.8,0.75,,squeeze,",
                "1004,performing,intensive,intensive,false,0.1,0.5,,arrears,",
                "1005,performing,no_action,watch,true,0.5,0,,downgrade,",
                "1006,performing,no_action,no_action,false,0,0,,,inflow_drop;debt_cover;notches_lost",
                "1007,defaulted,,,,,,,,",
                "1008,out_of_scope,,,,,,,,",
                "1009,performing,no_action,no_action,false,0,0,,,debt_cover",
            ],
            await File.ReadAllLinesAsync(scratch.PathOf("out.csv")));
    }

    [Theory]
    [InlineData("1003", "It has no seat in intensive, which is full (1 seated, capacity 1).")]
    [InlineData("1003", "It has a seat in watch meanwhile")]
    [InlineData("1004", "A mandatory rule gives it a seat in intensive")]
    [InlineData("1004", "Membership of intensive is multiplied by 0.5: Collateral is 90,000")]
    [InlineData("1005", "A seat now takes a membership of 0.74, and it has 0.5. It is number 1 of 1 waiting.")]
    [InlineData("1007", "In default.")]
    [InlineData("1008", "Outside the policy's scope: Exposure is 0.")]
    [InlineData("1009", "Earnings to debt service: ebitda dates from 2024-09-30, more than 18 months ago.")]
    public async Task Explain_gives_the_reason_in_words(string client, string words) =>
        Assert.Contains(words, await Cli.SucceedAsync("explain", Data, "--policy", Policy, "--client", client));

    [Fact]
    public async Task An_earlier_date_reads_no_later_row()
    {
        var json = await Cli.SucceedAsync(
            "explain", Data, "--policy", Policy, "--client", "1007", "--as-of", "2026-03-31", "--json");
        Assert.Equal("performing", JsonDocument.Parse(json).RootElement.GetProperty("status").GetString());
    }

    [Fact]
    public async Task A_column_that_the_data_lacks_stops_the_run_unless_it_is_left_out()
    {
        var data = scratch.Write("data.csv", File.ReadAllText(Data).Replace("inflow", "inflows"));
        string[] classify = ["classify", data, "--policy", Policy, "--out", scratch.PathOf("out.csv")];
        var refused = await Cli.RunAsync(classify);
        Assert.Equal(2, refused.Exit);
        Assert.Contains("has no column 'inflow'. Did you mean 'inflows'?", refused.Error);
        Assert.Equal(1, (await Cli.RunAsync("policy", "check", Policy, "--data", data)).Exit);
        await Cli.SucceedAsync([.. classify, "--ignore", "inflow"]);
    }

    [Theory]
    [InlineData("drawn != limit", true)]
    [InlineData("drawn != `limit`", false)]
    [InlineData("product = limit", false)]
    public async Task A_column_that_is_taken_for_a_category_is_warned_of(string condition, bool isWarned)
    {
        var data = scratch.Write("data.csv", "id,drawn,limit,product\nA,100,100,limit\n");
        var policy = scratch.Write(
            "policy.yaml",
            $$"""
            name: limits
            data: { client: id }
            classes: [{ name: none }, { name: watch, threshold: 0.5 }]
            rules: [{ id: R1, if: "{{condition}}", then: watch }]
            """);

        var run = await Cli.RunAsync("classify", data, "--policy", policy, "--out", scratch.PathOf("out.csv"));

        Assert.Equal((0, isWarned), (run.Exit, run.Error.Contains("write `limit`")));
    }

    [Fact]
    public async Task No_input_is_overwritten()
    {
        var policy = scratch.Write("policy.yaml", File.ReadAllText(Policy));
        Assert.Equal(2, (await Cli.RunAsync("classify", Data, "--policy", policy, "--out", policy)).Exit);
        Assert.Equal(File.ReadAllText(Policy), File.ReadAllText(policy));
    }

    [Theory]
    [InlineData("", "", "")]
    [InlineData("inactive_after: 6m", "", "1 of 9 clients fell silent")]
    [InlineData("segments: [sme]", "segments: [smes]", "never occurs in 'segment'. Did you mean 'sme'?")]
    public async Task Check_warns_where_the_data_does_not_fit(string sound, string doubtful, string warning)
    {
        var text = File.ReadAllText(Policy);
        var policy = scratch.Write("policy.yaml", sound == "" ? text : text.Replace(sound, doubtful));
        var run = await Cli.RunAsync("policy", "check", policy, "--data", Data);
        Assert.Equal(0, run.Exit);
        Assert.Equal(warning == "", run.Error == "");
        Assert.Contains(warning, run.Error);
    }

    [Fact]
    public async Task A_history_that_is_read_without_its_dates_draws_a_warning()
    {
        var policy = scratch.Write("policy.yaml", $$"""
            data: { client: client_id }
            {{Runs.TwoClasses}}
            rules: [{ id: late, if: days_past_due > 0, then: watch }]
            """);
        var run = await Cli.RunAsync("classify", Data, "--policy", policy, "--out", scratch.PathOf("out.csv"));
        Assert.Contains("name the date column", run.Error);
    }
}
