using System.Text.Json.Serialization;
using Ews.Contracts;
using Ews.Platform;
using Ews.Platform.Data;

namespace Ews.Cases.Files;

/// <summary>
/// A client's time under watch, from the first seat until it is closed. A client has at most one open case.
/// </summary>
public sealed record Case
{
    public const string Open = "open";
    public const string Closed = "closed";

    /// <summary>Stands in place of a class, since a client in default takes no seat.</summary>
    public const string Defaulted = ClientStatuses.Defaulted;

    public const string ReviewPending = "pending";
    public const string ReviewConfirmed = "confirmed";

    public long Id { get; internal set; }

    /// <summary>
    /// Rises with every change that a person should see before deciding. Decisions name the version they saw.
    /// </summary>
    public long Version { get; internal set; }

    public string Client { get; internal set; } = "";

    public string State { get; internal set; } = Open;

    public string Class { get; internal set; } = "";

    /// <summary>The class's place in the policy, from 1. A default is above them all.</summary>
    public int Severity { get; internal set; }

    public string Team { get; internal set; } = "";

    public string? Strategy { get; internal set; }

    /// <summary>One of <see cref="ClientStatuses"/>.</summary>
    public string Status { get; internal set; } = ClientStatuses.Performing;

    /// <summary>The model's class, whatever capacity and overrides made of it.</summary>
    public string Proposed { get; internal set; } = "";

    public string? WaitingFor { get; internal set; }

    /// <summary>The class that a mandatory rule demands.</summary>
    public string? FloorClass { get; internal set; }

    public long? OverrideId { get; internal set; }

    /// <summary>Null where the class needs no expert, else pending or confirmed.</summary>
    public string? Review { get; internal set; }

    public string? Owner { get; internal set; }

    public bool WorkBegun { get; internal set; }

    /// <summary>The day on which it comes back.</summary>
    public DateOnly? SnoozedUntil { get; internal set; }

    public string? NextTask { get; internal set; }

    /// <summary>When <see cref="NextTask"/> is due.</summary>
    public DateOnly? DueOn { get; internal set; }

    /// <summary>How often further rules fired without a change of class.</summary>
    public int Repeats { get; internal set; }

    public string Reason { get; internal set; } = "";

    public double Membership { get; internal set; }

    public double? Pd { get; internal set; }

    public double? Exposure { get; internal set; }

    public string? Segment { get; internal set; }

    public DateOnly? ArrearsSince { get; internal set; }

    public DateTimeOffset OpenedAt { get; internal set; }

    public DateOnly OpenedOn { get; internal set; }

    public DateOnly ClassSince { get; internal set; }

    public DateTimeOffset? ClosedAt { get; internal set; }

    public string? ClosedBy { get; internal set; }

    public string? Outcome { get; internal set; }

    public IReadOnlyList<string> Rules => Unpack(RuleList);

    public IReadOnlyList<string> MandatoryRules => Unpack(MandatoryList);

    /// <summary>Inputs that went missing or stale, which is all that keeps the client in its class.</summary>
    public IReadOnlyList<string> Lost => Unpack(LostList);

    public bool Snoozed => SnoozedUntil > Today;

    public bool Overdue => DueOn < Today;

    /// <summary>
    /// The client is inactive or out of scope, and the case stays open only because work on it has begun.
    /// </summary>
    public bool OwnerAsked => State == Open && Status is ClientStatuses.Inactive or ClientStatuses.OutOfScope;

    /// <summary>Days since it was opened.</summary>
    public int Age => Today.DayNumber - OpenedOn.DayNumber;

    [JsonIgnore]
    public string? FoldedOwner { get; internal set; }

    [JsonIgnore]
    public string? RuleList { get; internal set; }

    [JsonIgnore]
    public string? MandatoryList { get; internal set; }

    [JsonIgnore]
    public string? LostList { get; internal set; }

    [JsonIgnore]
    public string SearchText { get; internal set; } = "";

    internal DateOnly Today { get; set; }

    internal static List<Case> Read(Work work, string clauses, object parameters) =>
        Query(work, $"SELECT * FROM cases {clauses}", parameters);

    internal static List<Case> OpenOf(Work work, IEnumerable<string> clients) => Query(
        work,
        work.Sql.ForEachKey("@clients", isListed => $"SELECT * FROM cases WHERE client {isListed} AND state = 'open'"),
        new { clients = work.Sql.List(clients) });

    internal static Dictionary<long, Case> ById(Work work, IEnumerable<long> ids) =>
        Read(work, $"WHERE id IN {work.Sql.In("@ids")}", new { ids = work.Sql.List(ids) })
            .ToDictionary(found => found.Id);

    internal static Result<Case> Find(Work work, long id) =>
        Read(work, "WHERE id = @id", new { id }) is [var found] ? found : Missing(id);

    internal static Refusal Missing(long id) => Refusal.NotFound("no_such_case", $"There is no case {id}.");

    internal void GiveTo(string? owner)
    {
        Owner = owner;
        FoldedOwner = owner?.ToUpperInvariant();
    }

    /// <summary>Takes over what a classification says of the client, apart from its class.</summary>
    internal void Describe(ClientClassified state)
    {
        Status = state.Status;
        Proposed = state.Proposed;
        WaitingFor = state.WaitingFor;
        FloorClass = state.Floor;
        OverrideId = state.Override;
        Reason = state.Reason;
        Membership = state.Membership;
        Pd = state.Pd;
        Exposure = state.Exposure;
        Segment = state.Segment;
        ArrearsSince = state.ArrearsSince;
        RuleList = Pack(state.Rules);
        MandatoryList = Pack(state.MandatoryRules);
        LostList = Pack(state.Lost);
        SearchText = string.Join(' ', [Client, Segment, Reason, .. state.Rules]).ToLowerInvariant();
    }

    private static List<Case> Query(Work work, string sql, object parameters)
    {
        var cases = work.Query<Case>(sql, parameters);
        cases.ForEach(found => found.Today = work.Today);
        return cases;
    }

    private static string? Pack(IReadOnlyList<string> names) => names.Count == 0 ? null : Json.Write(names);

    private static string[] Unpack(string? packed) => packed is null ? [] : Json.Read<string[]>(packed);
}
