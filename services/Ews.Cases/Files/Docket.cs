using Ews.Cases.Alerts;
using Ews.Cases.Auditing;
using Ews.Cases.Overrides;
using Ews.Platform.Data;
using Ews.Platform.Security;

namespace Ews.Cases.Files;

/// <summary>
/// The files of some clients within one transaction. They are read in a few queries, changed in memory and saved in
/// sets, with their audit entries and their messages, so a thousand clients cost about as many statements as one.
/// </summary>
internal sealed class Docket
{
    private readonly Dictionary<string, CaseFile> files = [];

    public Docket(Work work, Actor actor, Ladder ladder, IEnumerable<string> clients)
    {
        Work = work;
        Actor = actor;
        Ladder = ladder;
        Cases = new(work, "cases", "id", row => row with { });
        Tasks = new(work, "tasks", "id", row => row with { });
        Stays = new(work, "stays", "id", row => row with { });
        Overrides = new(work, "overrides", "id", row => row with { });
        Directives = new(work, "directives", "client", row => row with { });
        Trail = new(work, "trail", "id", row => row);
        Read([.. clients]);
    }

    public Work Work { get; }

    public Actor Actor { get; }

    public Ladder Ladder { get; }

    public Rows<Case> Cases { get; }

    public Rows<CaseTask> Tasks { get; }

    public Rows<Stay> Stays { get; }

    public Rows<ClassOverride> Overrides { get; }

    public Rows<Directive> Directives { get; }

    public Rows<TrailEntry> Trail { get; }

    /// <summary>What the teams should hear of.</summary>
    public List<Notice> Notices { get; } = [];

    public IEnumerable<CaseFile> Files => files.Values;

    public CaseFile this[string client] =>
        files.TryGetValue(client, out var file) ? file : files[client] = new CaseFile(this, client);

    /// <summary>Whether the client has an open case, an override or a directive.</summary>
    public bool Knows(string client) => files.ContainsKey(client);

    public void Save()
    {
        foreach (var file in files.Values)
        {
            file.Finish();
        }

        Cases.Save();
        Tasks.Save();
        Stays.Save();
        Overrides.Save();
        Directives.Save();
        Trail.Save();
    }

    private void Read(List<string> clients)
    {
        var ofClients = $"client IN {Work.Sql.In("@clients")}";
        var named = new { clients = Work.Sql.List(clients) };
        Directives.Track(Work.Query<Directive>($"SELECT * FROM directives WHERE {ofClients}", named))
            .ForEach(directive => this[directive.Client].Directive = directive);
        var isLive = "state IN ('pending', 'active')";
        Overrides.Track(Work.Query<ClassOverride>($"SELECT * FROM overrides WHERE {ofClients} AND {isLive}", named))
            .ForEach(live => this[live.Client].Overrides.Add(live));

        var open = Cases.Track(Case.OpenOf(Work, clients)).ToDictionary(found => found.Id);
        foreach (var found in open.Values)
        {
            this[found.Client].Case = found;
        }

        var ofCases = $"case_id IN {Work.Sql.In("@ids")}";
        var numbered = new { ids = Work.Sql.List(open.Keys), yes = true };
        Tasks.Track(CaseTask.Read(Work, $"WHERE {ofCases} AND is_current = @yes", numbered))
            .ForEach(task => this[open[task.CaseId].Client].Tasks.Add(task));
        Stays.Track(Work.Query<Stay>($"SELECT * FROM stays WHERE {ofCases} AND ending IS NULL", numbered))
            .ForEach(stay => this[stay.Client].Stay = stay);
    }
}
